#pragma once

#include <map>
#include <string>
#include <vector>

#include "mapping/layout.hpp"

namespace SQLite {
class Database;
}

namespace stepdb::store {

/// In a table or a view: SQLITE_MAX_COLUMN, as SQLite is built by default. Any client must be able
/// to read a repository, so what this program's own SQLite allows does not count.
constexpr std::size_t most_columns = 2000;

/// The statement that creates an entity's table.
std::string create_table_sql(const mapping::Table& table);

/// The entities' tables as the database has them. Editions that share an entity's name share its
/// table, with the union of their columns. Where they give one attribute different affinities, the
/// later one's column is `attribute__integer`, `attribute__text` or `attribute__none`.
class EntityTables {
 public:
  explicit EntityTables(SQLite::Database& database) : database_(database) {}

  /// The name under which `column` is stored in `table`, or would be.
  std::string stored_name(const std::string& table, const mapping::Column& column);

  /// The stored names of all a table's columns, quoted, with commas between.
  std::string column_list(const mapping::Table& table);

  /// Creates the table, or adds the columns that it lacks. Refuses more than `most_columns`.
  void provide(const mapping::Table& table);

 private:
  using DeclaredTypes = std::map<std::string, std::string>;

  DeclaredTypes& columns_of(const std::string& table);

  SQLite::Database& database_;
  std::map<std::string, DeclaredTypes> known_;
};

}  // namespace stepdb::store
