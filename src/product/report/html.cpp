#include "product/report/html.hpp"

#include <fmt/format.h>

#include "base/json_text.hpp"
#include "base/text.hpp"

namespace stepdb::product::html {
namespace {

constexpr std::size_t page_rows = 50;

std::string_view style_of(Table::Kind kind) {
  if (kind == Table::Kind::swatch) return "swatch";
  if (kind == Table::Kind::frame) return "frame";
  if (kind == Table::Kind::text) return "";
  return kind == Table::Kind::number ? "number" : "bar";
}

/// The lines of a composite frame share their first box. report.js draws the same.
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
  if (kind != Table::Kind::bar) return element("td", text, style_of(kind));
  return fmt::format(R"(<td class="bar"><div style="width:{}%"></div></td>)", escaped(text));
}

/// JSON with no '<' in it, which could end the script element that holds it.
std::string json_for_script(std::string_view text) {
  std::string json;
  append_json_string(json, text);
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

void Table::add(const std::vector<std::string>& cells) {
  if (++size_ <= page_rows) {
    first_rows_ += "<tr>";
    for (std::size_t i = 0; i < cells.size(); ++i) {
      first_rows_ += cell_html(cells[i], columns_.at(i).kind);
    }
    first_rows_ += "</tr>\n";
    return;
  }
  other_rows_ += other_rows_.empty() ? "[" : ",\n[";
  for (std::size_t i = 0; i < cells.size(); ++i) {
    other_rows_.append(i == 0 ? "" : ",").append(json_for_script(cells[i]));
  }
  other_rows_ += ']';
}

std::string Table::html() const {
  if (size_ == 0) return element("p", "None.", "quiet") + '\n';
  std::string html = R"(<div class="table"><table><thead><tr>)";
  for (const Column& column : columns_)
    html += element("th", column.heading, style_of(column.kind));
  html += "</tr></thead>\n<tbody>" + first_rows_ + "</tbody></table>";
  if (size_ > page_rows) {
    html += fmt::format(
        "<noscript><p>With JavaScript, {} more can be shown.</p></noscript>\n"
        R"(<script type="application/json" data-rows="{}">[{}]</script>)",
        size_ - page_rows, size_, other_rows_);
  }
  return html + "</div>\n";
}

}  // namespace stepdb::product::html
