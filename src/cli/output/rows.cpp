#include "cli/output/rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/io/csv.hpp"
#include "base/io/encoding.hpp"
#include "base/json_writer.hpp"
#include "base/text.hpp"

namespace stepdb::cli {
namespace {

constexpr std::size_t rows_per_measurement = 1000;
/// A longer cell is printed whole, but does not widen its column for the others.
constexpr std::size_t widest_column = 80;

/// Columns on a terminal, where East Asian characters take two.
std::size_t width_of(const std::string& text) {
  if (is_ascii(text)) return text.size();
  const std::size_t room = 2 * text.size();
  const std::size_t padding = fmt::formatted_size("{:<{}}", text, room) - text.size();
  return room - padding;
}

}  // namespace

Parameter format_option() {
  return option("--format", "FORMAT", "table (the default), json, jsonl or csv");
}

Format format_of(const Arguments& arguments) {
  const std::string name = arguments.text("--format");
  if (name.empty() || name == "table") return Format::table;
  if (name == "json") return Format::json;
  if (name == "jsonl") return Format::jsonl;
  if (name == "csv") return Format::csv;
  throw Error(Failure::usage, codes::usage,
              fmt::format("unknown format '{}': choose table, json, jsonl or csv", name));
}

RowWriter::RowWriter(Console& console, Format format, std::vector<std::string> columns)
    : console_(console), format_(format), columns_(std::move(columns)) {
  if (format_ == Format::csv) write_csv({columns_.begin(), columns_.end()});
}

void RowWriter::write(const std::vector<Cell>& row) {
  if (format_ == Format::table) {
    unprinted_.push_back(row);
    if (unprinted_.size() == rows_per_measurement) flush_table();
  } else if (format_ == Format::csv) {
    write_csv(row);
  } else {
    write_json(row);
  }
  ++row_count_;
}

void RowWriter::finish() {
  if (format_ == Format::table) flush_table();
  if (format_ == Format::json) console_.print(row_count_ == 0 ? "[]\n" : "\n]\n");
}

void RowWriter::write_json(const std::vector<Cell>& row) {
  std::string json;
  JsonWriter writer(json);
  writer.begin_object();
  for (std::size_t i = 0; i < row.size(); ++i) {
    writer.member(columns_[i]);
    row[i].is_json ? writer.raw(std::get<std::string>(row[i].value)) : writer.write(row[i].value);
  }
  writer.end_object();
  if (format_ == Format::json) console_.print(row_count_ == 0 ? "[\n" : ",\n");
  console_.print(format_ == Format::jsonl ? json + '\n' : json);
}

void RowWriter::write_csv(const std::vector<Cell>& row) {
  std::string line;
  for (const Cell& cell : row) {
    if (&cell != row.data()) line += ',';
    const std::string text = text_of(cell.value);
    append_csv_field(line, console_.output_is_terminal() ? printable(text) : well_formed(text),
                     cell.is_text());
  }
  console_.print(line + '\n');
}

void RowWriter::flush_table() {
  const bool starts_table = widths_.empty();
  if (starts_table) unprinted_.emplace(unprinted_.begin(), columns_.begin(), columns_.end());
  widths_.resize(columns_.size());
  for (const std::vector<Cell>& row : unprinted_) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t width = width_of(printable(text_of(row[i].value)));
      widths_[i] = std::max(widths_[i], std::min(width, widest_column));
    }
  }
  if (starts_table) {
    std::vector<Cell> rule;
    for (const std::size_t width : widths_) rule.emplace_back(std::string(width, '-'));
    unprinted_.insert(unprinted_.begin() + 1, std::move(rule));
  }
  for (const std::vector<Cell>& row : unprinted_) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string text = printable(text_of(row[i].value));
      const std::size_t padding = widths_[i] - std::min(widths_[i], width_of(text));
      const std::size_t before = std::holds_alternative<std::int64_t>(row[i].value) ? padding : 0;
      line.append(before, ' ').append(text).append(padding - before + 2, ' ');
    }
    line.erase(line.find_last_not_of(' ') + 1);
    console_.print(line + '\n');
  }
  unprinted_.clear();
}

}  // namespace stepdb::cli
