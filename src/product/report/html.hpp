#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// The pieces of the report. Arguments are plain text unless their names say that they are HTML.

namespace stepdb::product::html {

/// Text made safe between tags and in a quoted attribute.
std::string escaped(std::string_view text);

/// `<tag class="style">text</tag>`
std::string element(std::string_view tag, std::string_view text, std::string_view style = "");

/// Names with their values.
using Facts = std::vector<std::pair<std::string, std::string>>;

/// Those with no value are left out.
std::string facts(const Facts& entries);

/// A table of any length. Its first rows are HTML. The others travel as JSON, which costs a browser
/// little, and report.js shows them a page at a time.
class Table {
 public:
  enum class Kind : std::uint8_t { text, number, bar, swatch, frame };

  struct Column {
    std::string heading;
    /// The cells of a bar are percentages of its full length, and those of a swatch "#rrggbb".
    /// A frame has a line of text for each of its lines, with " | " between the boxes.
    Kind kind = Kind::text;
  };

  explicit Table(std::vector<Column> columns) : columns_(std::move(columns)) {}

  void add(const std::vector<std::string>& cells);
  std::size_t size() const { return size_; }

  /// The table, or a paragraph that says that it has no rows.
  std::string html() const;

 private:
  std::vector<Column> columns_;
  std::size_t size_ = 0;
  std::string first_rows_;
  std::string other_rows_;
};

}  // namespace stepdb::product::html
