#include "base/io/csv.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/json_writer.hpp"

namespace stepdb {
namespace {

bool looks_like_formula(std::string_view text) {
  // Some spreadsheets trim the spaces around a cell first.
  const std::size_t start = text.find_first_not_of(" \n");
  return start != std::string_view::npos && text.find_first_of("=+-@\t\r") == start;
}

}  // namespace

std::string text_of(const QueryValue& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return *text;
  if (const auto* real = std::get_if<double>(&cell); real && !std::isfinite(*real))
    return fmt::format("{}", *real);
  std::string number;
  if (!std::holds_alternative<std::monostate>(cell)) JsonWriter(number).write(cell);
  return number;
}

void append_csv_field(std::string& line, std::string field, bool is_text) {
  if (is_text && looks_like_formula(field)) field.insert(0, 1, '\'');
  if (field.find_first_of(",\"\r\n") == std::string::npos && !(is_text && field.empty())) {
    line += field;
    return;
  }
  line += '"';
  for (const char c : field) line.append(c == '"' ? 2 : 1, c);
  line += '"';
}

}  // namespace stepdb
