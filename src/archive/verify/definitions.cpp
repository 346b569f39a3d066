#include "archive/verify/definitions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "store/derived/derived_rows.hpp"
#include "store/guards.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

constexpr std::array<std::string_view, 3> own_row_tables = {"step_instance_row", "step_verbatim",
                                                            reference_table};

}  // namespace

Definitions stored_definitions(SQLite::Database& database) {
  Definitions definitions;
  SQLite::Statement rows(database,
                         "SELECT name, type, sql FROM sqlite_master"
                         " WHERE sql NOTNULL AND name NOT GLOB 'sqlite_*'");
  while (rows.executeStep()) {
    definitions[rows.getColumn(0).getString()] = {rows.getColumn(1).getString(),
                                                  rows.getColumn(2).getString()};
  }
  return definitions;
}

Definitions own_definitions(store::Connection& repository) {
  const std::vector<EmbeddedFile> migrations =
      store::migrations_up_to(store::format_of(repository.database(), repository.path()));
  SQLite::Database blank(":memory:", SQLite::OPEN_READWRITE);
  for (const EmbeddedFile& migration : migrations) blank.exec(std::string(migration.text));
  return stored_definitions(blank);
}

std::size_t fewest_columns(const std::string& table) {
  SQLite::Database blank(":memory:", SQLite::OPEN_READWRITE);
  for (const EmbeddedFile& migration : store::migrations_up_to(store::current_format())) {
    blank.exec(std::string(migration.text));
    if (blank.tableExists(table)) break;
  }
  return columns_of(blank, table).size();
}

std::vector<StoredColumn> columns_of(SQLite::Database& database, const std::string& table) {
  std::vector<StoredColumn> columns;
  SQLite::Statement rows(database, fmt::format("PRAGMA table_info({})", store::sql_name(table)));
  while (rows.executeStep()) {
    columns.push_back({rows.getColumn(1).getString(), rows.getColumn(2).getString(),
                       rows.getColumn(3).getInt() != 0, rows.getColumn(5).getInt() != 0});
  }
  return columns;
}

bool is_row_table(std::string_view table) {
  return table.starts_with('_') || std::count(own_row_tables.begin(), own_row_tables.end(), table);
}

bool has_typed_columns(std::string_view table) {
  return !is_row_table(table) && !store::is_derived_table(table);
}

std::vector<std::string> row_tables(SQLite::Database& database) {
  std::vector<std::string> tables = store::entity_tables(database);
  for (const std::string_view table : own_row_tables) {
    if (database.tableExists(std::string(table))) tables.emplace_back(table);
  }
  return tables;
}

std::string key_of(std::string_view table) {
  return table == reference_table ? "target" : "_id";
}

std::string select_range_sql(const std::string& table, const std::string& columns) {
  // An index that a user has added must not change the order.
  const std::string select = fmt::format("SELECT {} FROM {} NOT INDEXED WHERE {} BETWEEN ", columns,
                                         store::sql_name(table), key_of(table));
  return (table == reference_table ? select + "-?2 AND -?1 UNION ALL " : "") + select + "?1 AND ?2";
}

std::vector<std::string> stray_conditions(std::string_view table,
                                          const std::vector<StoredModel>& models) {
  std::map<store::Id, store::Id> ranges;
  for (const StoredModel& model : models) {
    if (model.first_id > model.last_id || model.first_id < 1) continue;
    ranges.emplace(model.first_id, model.last_id);
    if (table == reference_table) ranges.emplace(-model.last_id, -model.first_id);
  }
  if (ranges.empty()) return {"1"};
  const std::string key = key_of(table);
  std::vector<std::string> conditions{fmt::format("{} < {}", key, ranges.begin()->first)};
  store::Id end = ranges.begin()->first - 1;
  for (const auto& [first, last] : ranges) {
    if (first - 1 > end)
      conditions.push_back(fmt::format("{0} > {1} AND {0} < {2}", key, end, first));
    end = std::max(end, last);
  }
  conditions.push_back(fmt::format("{} > {}", key, end));
  return conditions;
}

std::string mistyped_condition(std::string_view table, const StoredColumn& column) {
  // The header's fields in step_model are NULL only while an import is under way.
  const bool may_be_null = !column.is_required && (table != "step_model" || column.name == "sound");
  return fmt::format("typeof({}) NOT IN ('{}'{})", store::sql_name(column.name),
                     to_lower(column.type), may_be_null ? ", 'null'" : "");
}

}  // namespace stepdb::archive
