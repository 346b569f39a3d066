#include "store/entity_tables.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"
#include "store/errors.hpp"
#include "store/guards.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

std::string definition(const std::string& name, mapping::Affinity affinity) {
  const std::string_view type = mapping::declared_type(affinity);
  return type.empty() ? sql_name(name) : fmt::format("{} {}", sql_name(name), type);
}

}  // namespace

std::string create_table_sql(const mapping::Table& table) {
  std::vector<std::string> columns;
  for (const mapping::Column& column : table.columns) {
    columns.push_back(definition(column.name, column.affinity));
  }
  columns.front() += " PRIMARY KEY";
  return fmt::format("CREATE TABLE {} ({})", sql_name(table.name), join(columns, ", "));
}

std::string EntityTables::stored_name(const std::string& table, const mapping::Column& column) {
  const DeclaredTypes& columns = columns_of(table);
  const std::string_view type = mapping::declared_type(column.affinity);
  const auto existing = columns.find(column.name);
  if (existing == columns.end() || existing->second == type) return column.name;
  return column.name + "__" + (type.empty() ? "none" : to_lower(type));
}

std::string EntityTables::column_list(const mapping::Table& table) {
  std::vector<std::string> names;
  for (const mapping::Column& column : table.columns) {
    // Brackets, since SQLite reads a missing column in double quotes as a string.
    names.push_back('[' + stored_name(table.name, column) + ']');
  }
  return join(names, ", ");
}

void EntityTables::provide(const mapping::Table& table) {
  const DeclaredTypes& present = columns_of(table.name);
  const auto key = present.find(table.columns.front().name);
  if (table.name.starts_with('_') && !present.empty() &&
      (key == present.end() || key->second != "INTEGER")) {
    throw name_taken(table.name, "a table");
  }
  std::size_t width = columns_of(table.name).size();
  for (const mapping::Column& column : table.columns) {
    if (!columns_of(table.name).contains(stored_name(table.name, column))) ++width;
  }
  if (width > most_columns) {
    throw Error(Failure::refused, codes::limit,
                fmt::format("the entity {} needs a table of {} columns, more than SQLite's limit "
                            "of {}",
                            table.name.substr(1), width, most_columns));
  }
  if (columns_of(table.name).empty()) {
    database_.exec(create_table_sql(table));
    guard_table(database_, table.name);
    known_.erase(table.name);
    return;
  }
  for (const mapping::Column& column : table.columns) {
    const std::string name = stored_name(table.name, column);
    if (columns_of(table.name).emplace(name, mapping::declared_type(column.affinity)).second) {
      database_.exec(fmt::format("ALTER TABLE {} ADD COLUMN {}", sql_name(table.name),
                                 definition(name, column.affinity)));
    }
  }
}

EntityTables::DeclaredTypes& EntityTables::columns_of(const std::string& table) {
  const auto [entry, is_new] = known_.try_emplace(table);
  if (is_new) {
    SQLite::Statement rows(database_, fmt::format("PRAGMA main.table_info({})", sql_name(table)));
    while (rows.executeStep()) {
      entry->second.emplace(rows.getColumn(1).getString(), rows.getColumn(2).getString());
    }
  }
  return entry->second;
}

}  // namespace stepdb::store
