#include "pages/report/query_table.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "base/io/number_text.hpp"
#include "base/text.hpp"
#include "store/sql.hpp"

namespace stepdb::pages {
namespace {

/// The views give a point as JSON, with all its digits.
std::string rounded_if_point(const std::string& text) {
  if (!text.starts_with('[') || !text.ends_with(']') || text.find('.') == text.npos) return text;
  std::vector<double> numbers;
  double largest = 0;
  for (const std::string_view field :
       split(std::string_view(text).substr(1, text.size() - 2), ',')) {
    const char* end = field.data() + field.size();
    if (field.empty() || std::from_chars(field.data(), end, numbers.emplace_back()).ptr != end)
      return text;
    largest = std::max(largest, std::abs(numbers.back()));
  }
  return lengths_text(numbers, std::max(largest, 1e-3), ", ");
}

}  // namespace

std::string number_in(std::string_view column) {
  return fmt::format("(SELECT '#' || _no FROM step_instance WHERE _id = t.{})", column);
}

html::Table table_of_query(store::Connection& repository, const StoredModel& model,
                           std::vector<html::Table::Column> columns, const std::string& sql) {
  html::Table table(std::move(columns));
  SQLite::Statement rows = store::prepare(repository.database(), sql, model.id);
  while (rows.executeStep()) {
    std::vector<std::string> cells;
    const int key = rows.getColumnCount() - 1;
    for (int i = 0; i < key; ++i) {
      const SQLite::Column cell = rows.getColumn(i);
      cells.push_back(cell.isFloat() ? size_text(cell.getDouble())
                                     : rounded_if_point(cell.getString()));
    }
    table.add(std::move(cells), rows.getColumn(key).getString());
  }
  return table;
}

std::string needs_migration() {
  return html::element("p", "Not listed until the repository is migrated.", "quiet");
}

}  // namespace stepdb::pages
