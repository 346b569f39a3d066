#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "store/connection.hpp"

// The tables that a repository has, and those that it should have.

namespace stepdb::archive {

constexpr std::string_view reference_table = "step_ref_row";

/// A row of sqlite_master.
struct Definition {
  std::string type;
  std::string sql;
};

using Definitions = std::map<std::string, Definition>;

Definitions stored_definitions(SQLite::Database& database);

/// What the migrations up to the repository's format define.
Definitions own_definitions(store::Connection& repository);

/// How many columns one of those tables had at first. A migration adds columns at the end, and
/// leaves the rows on the disk as short as they were.
std::size_t fewest_columns(const std::string& table);

struct StoredColumn {
  std::string name;
  std::string type;
  bool is_required = false;
  bool is_key = false;
};

std::vector<StoredColumn> columns_of(SQLite::Database& database, const std::string& table);

/// Whether a table holds rows of instances or of references, in a range of keys for each model.
bool is_row_table(std::string_view table);
/// Whether its values are held against their columns' types, and not against an original.
bool has_typed_columns(std::string_view table);

/// Those of them that exist.
std::vector<std::string> row_tables(SQLite::Database& database);

/// The column of such a table that decides which model a row belongs to.
std::string key_of(std::string_view table);

/// Selects one model's rows in the order of their key, given its first and its last id.
std::string select_range_sql(const std::string& table, const std::string& columns);

/// Conditions on such a table that together find the rows that lie in no model's range.
std::vector<std::string> stray_conditions(std::string_view table,
                                          const std::vector<StoredModel>& models);

/// The condition on a column of one of the repository's own tables that its value has the wrong
/// storage class.
std::string mistyped_condition(std::string_view table, const StoredColumn& column);

}  // namespace stepdb::archive
