#include "pages/html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/json_writer.hpp"
#include "base/text.hpp"

namespace stepdb::pages::html {
namespace {

constexpr std::size_t page_rows = 50;

std::string_view style_of(Table::Kind kind) {
  constexpr std::array styles = {"",       "number", "figures", "instance",
                                 "result", "bar",    "swatch",  "frame"};
  return styles.at(static_cast<std::size_t>(kind));
}

/// The lines of a composite frame share their first box. frames.js draws the same.
std::string frame_html(std::string_view text) {
  constexpr std::string_view bar = " | ";
  const std::string_view symbol = text.substr(0, text.find(bar));
  std::string lines;
  for (std::string_view rest : split(text, '\n')) {
    lines += "<div>";
    for (bool is_first = true; !rest.empty(); is_first = false) {
      const std::string_view box = rest.substr(0, rest.find(bar));
      if (!is_first || box != symbol) lines += element("span", box);
      rest.remove_prefix(std::min(rest.size(), box.size() + bar.size()));
    }
    lines += "</div>";
  }
  return fmt::format(R"(<div title="{}">{}<div>{}</div></div>)", escaped(text),
                     element("span", symbol), lines);
}

std::string cell_html(const std::string& text, Table::Kind kind) {
  if (kind == Table::Kind::frame && !text.empty())
    return fmt::format(R"(<td class="frame">{}</td>)", frame_html(text));
  if (kind == Table::Kind::swatch && !text.empty() &&
      text.find_first_not_of("#0123456789abcdef") == text.npos)
    return fmt::format(R"(<td class="swatch"><span style="background:{0}"></span>{0}</td>)", text);
  if (kind == Table::Kind::result)
    return fmt::format(R"(<td class="result" data-result="{0}">{0}</td>)", escaped(text));
  if (kind != Table::Kind::bar) return element("td", text, style_of(kind));
  return fmt::format(R"(<td class="bar"><div style="width:{}%"></div></td>)", escaped(text));
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  for (const char character : well_formed(text)) {
    switch (character) {
      case '&':
        html += "&amp;";
        break;
      case '<':
        html += "&lt;";
        break;
      case '>':
        html += "&gt;";
        break;
      case '"':
        html += "&quot;";
        break;
      case '\n':
      case '\t':
        html += character;
        break;
      default:
        if (static_cast<unsigned char>(character) < ' ') {
          html += printable({&character, 1});
        } else {
          html += character;
        }
    }
  }
  return html;
}

std::string element(std::string_view tag, std::string_view text, std::string_view style) {
  const std::string attribute = style.empty() ? "" : fmt::format(R"( class="{}")", escaped(style));
  return fmt::format("<{0}{1}>{2}</{0}>", tag, attribute, escaped(text));
}

std::string facts(const Facts& entries) {
  std::string html = "<dl>";
  for (const auto& [name, value] : entries) {
    if (!trim(value).empty()) html += element("dt", name) + element("dd", value) + '\n';
  }
  return html + "</dl>\n";
}

std::string link(std::string_view address, std::string_view text) {
  return fmt::format(R"(<a href="{}">{}</a>)", escaped(address), escaped(text));
}

std::string nothing() {
  return element("p", "None.", "quiet") + '\n';
}

std::string safe_in_script(std::string_view json) {
  std::string safe;
  for (const char character : json) {
    if (character == '<') {
      safe += "\\u003c";
    } else {
      safe += character;
    }
  }
  return safe;
}

std::string grid(const std::vector<std::string>& headings,
                 const std::vector<std::vector<std::string>>& html_rows) {
  std::string html = R"(<div class="table grid"><table><thead><tr>)";
  for (const std::string& heading : headings) html += element("th", heading);
  html += "</tr></thead>\n<tbody>";
  for (const std::vector<std::string>& row : html_rows)
    html.append("<tr><td>").append(join(row, "</td><td>")).append("</td></tr>\n");
  return html + "</tbody></table></div>\n";
}

void Table::add(std::vector<std::string> cells, std::string key) {
  rows_.push_back({std::move(cells), std::move(key)});
}

std::string Table::html() const {
  if (rows_.empty()) return nothing();
  std::vector<std::size_t> shown;
  std::string html = R"(<div class="table"><table><thead><tr>)";
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    if (std::ranges::all_of(rows_,
                            [&](const Row& row) { return trim(row.cells.at(column)).empty(); }))
      continue;
    shown.push_back(column);
    html += element("th", columns_[column].heading, style_of(columns_[column].kind));
  }
  html += "</tr></thead>\n<tbody>";
  const std::span<const Row> first_page = std::span(rows_).first(std::min(rows_.size(), page_rows));
  for (const Row& row : first_page) {
    html += row.key.empty() ? "<tr>" : fmt::format(R"(<tr data-key="{}">)", escaped(row.key));
    for (const std::size_t column : shown)
      html += cell_html(row.cells[column], columns_[column].kind);
    html += "</tr>\n";
  }
  html += "</tbody></table>";
  if (rows_.size() <= page_rows) return html + "</div>\n";

  std::string json;
  JsonWriter writer(json);
  for (const Row& row : std::span(rows_).subspan(page_rows)) {
    writer.begin_list();
    writer.string(row.key);
    for (const std::size_t column : shown) writer.string(row.cells[column]);
    writer.end_list();
  }
  return html + fmt::format(
                    "<noscript><p>With JavaScript, {} more can be shown.</p></noscript>\n"
                    R"(<script type="application/json" data-rows="{}">[{}]</script></div>)"
                    "\n",
                    rows_.size() - page_rows, rows_.size(), safe_in_script(json));
}

}  // namespace stepdb::pages::html
