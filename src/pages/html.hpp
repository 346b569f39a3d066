#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// The pieces of a page. Arguments are plain text unless their names say that they are HTML.

namespace stepdb::pages::html {

/// Text made safe between tags and in a quoted attribute.
std::string escaped(std::string_view text);

/// `<tag class="style">text</tag>`
std::string element(std::string_view tag, std::string_view text, std::string_view style = "");

/// `<a href="address">text</a>`
std::string link(std::string_view address, std::string_view text);

/// What stands where there is nothing to list.
std::string nothing();

/// The same JSON with no '<' in it, which could end the script element that holds it.
std::string safe_in_script(std::string_view json);

/// A table that is shown whole, and whose cells are HTML.
std::string grid(const std::vector<std::string>& headings,
                 const std::vector<std::vector<std::string>>& html_rows);

/// Names with their values.
using Facts = std::vector<std::pair<std::string, std::string>>;

/// Those with no value are left out.
std::string facts(const Facts& entries);

/// A table of any length. Its first rows are HTML. The others travel as JSON, which costs a browser
/// little, and tables.js shows them a page at a time. A column with nothing in it is left out.
class Table {
 public:
  enum class Kind : std::uint8_t { text, number, figures, instance, result, bar, swatch, frame };

  struct Column {
    std::string heading;
    /// The cells of a bar are percentages of its full length, and those of a swatch "#rrggbb".
    /// A frame has a line of text for each of its lines, with " | " between the boxes. An instance
    /// is
    /// "#12", figures are one number or several, and a result is "met" or the like.
    Kind kind = Kind::text;
  };

  explicit Table(std::vector<Column> columns) : columns_(std::move(columns)) {}

  /// `key` says what the 3D view lights when the row is chosen.
  void add(std::vector<std::string> cells, std::string key = "");
  std::size_t size() const { return rows_.size(); }

  /// The table, or nothing() if it has no rows.
  std::string html() const;

 private:
  struct Row {
    std::vector<std::string> cells;
    std::string key;
  };

  std::vector<Column> columns_;
  std::vector<Row> rows_;
};

}  // namespace stepdb::pages::html
