#include "product/report/query_table.hpp"

#include <fmt/format.h>

#include "store/sql.hpp"

namespace stepdb::product {

std::string number_in(std::string_view column) {
  return fmt::format("(SELECT '#' || _no FROM step_instance WHERE _id = t.{})", column);
}

html::Table table_of_query(store::Connection& repository, const StoredModel& model,
                           std::vector<html::Table::Column> columns, const std::string& sql) {
  html::Table table(std::move(columns));
  SQLite::Statement rows = store::prepare(repository.database(), sql, model.id);
  while (rows.executeStep()) {
    std::vector<std::string> cells;
    for (int i = 0; i < rows.getColumnCount(); ++i) {
      const SQLite::Column cell = rows.getColumn(i);
      cells.push_back(cell.isFloat() ? fmt::format("{}", cell.getDouble()) : cell.getString());
    }
    table.add(cells);
  }
  return table;
}

std::string needs_migration() {
  return html::element("p", "Not listed until the repository is migrated.", "quiet");
}

}  // namespace stepdb::product
