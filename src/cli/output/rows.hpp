#pragma once

#include <cstdint>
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

/// std::monostate is SQL's NULL.
using Cell = std::variant<std::monostate, std::int64_t, double, std::string, Json>;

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
