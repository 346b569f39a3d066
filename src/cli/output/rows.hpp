#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {

enum class Format : std::uint8_t { table, json, jsonl, csv };

/// `--format`, and what the user chose with it.
Parameter format_option();
Format format_of(const Arguments& arguments);

/// Well-formed JSON, which the JSON formats embed as it is and the others show as text.
struct Json {
  std::string text;
};

inline Json json_of(bool truth) {
  return {truth ? "true" : "false"};
}

/// A cell of a query, or JSON. An empty one is NULL.
struct Cell {
  Cell() = default;
  template <typename Held>
  requires std::constructible_from<QueryValue, Held> Cell(Held held) : value(std::move(held)) {}
  Cell(std::uint64_t count) : value(static_cast<std::int64_t>(count)) {}
  Cell(std::string_view text) : value(std::string(text)) {}
  Cell(Json json) : value(std::move(json.text)), is_json(true) {}
  template <typename Held>
  Cell(const std::optional<Held>& held) : Cell(held ? Cell(*held) : Cell()) {}

  bool is_text() const { return !is_json && std::holds_alternative<std::string>(value); }

  QueryValue value;
  bool is_json = false;
};

/// NULL for no text.
inline Cell unless_empty(const std::string& text) {
  return text.empty() ? Cell() : Cell(text);
}

/// Prints a tabular result in any format, as it comes.
class RowWriter {
 public:
  RowWriter(Console& console, Format format, std::vector<std::string> columns);

  void write(const std::vector<Cell>& row);
  /// Must follow the last row.
  void finish();

 private:
  void write_json(const std::vector<Cell>& row);
  void write_csv(const std::vector<Cell>& row);
  void flush_table();

  Console& console_;
  Format format_;
  std::vector<std::string> columns_;
  std::uint64_t row_count_ = 0;
  std::vector<std::vector<Cell>> unprinted_;  ///< A table's rows wait until widths are known.
  std::vector<std::size_t> widths_;
};

}  // namespace stepdb::cli
