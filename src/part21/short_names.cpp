#include <fmt/format.h>

#include <algorithm>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "part21/reader.hpp"
#include "part21/scanning/characters.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::part21 {
namespace {

/// The names on a line, whatever separates or quotes them.
std::vector<std::string> names_on_line(std::string_view line) {
  std::vector<std::string> names;
  for (auto at = line.begin();
       (at = std::find_if(at, line.end(), is_name_character)) != line.end();) {
    const auto end = std::find_if_not(at, line.end(), is_name_character);
    names.push_back(to_upper({at, end}));
    at = end;
  }
  return names;
}

}  // namespace

decltype(ReadOptions::short_names) read_short_names(const std::string& path) {
  decltype(ReadOptions::short_names) table;
  std::uint64_t line_number = 0;
  for (const DecodedText& decoded : decode_lines(read_file(path))) {
    ++line_number;
    const std::string_view line = trim(decoded.text);
    if (line.starts_with('#') || line.starts_with("--")) continue;
    std::vector<std::string> names = names_on_line(line);
    // The published table also has each entity's schema, and a spreadsheet may add row numbers.
    std::erase_if(names, [](const std::string& name) { return parse_unsigned(name).has_value(); });
    if (names.size() > 2 && names[0].ends_with("_SCHEMA") && !names.back().ends_with("_SCHEMA")) {
      names.erase(names.begin());
    }
    if (names.size() < 2) continue;
    if (names[0].size() < names[1].size()) std::swap(names[0], names[1]);
    const auto [entry, is_new] = table.emplace(names[1], names[0]);
    if (is_new || entry->second == names[0]) continue;
    throw Error(Failure::usage, codes::short_names,
                fmt::format("{} stands for both {} and {}", names[1], entry->second, names[0]),
                {path, line_number});
  }
  if (!table.empty()) return table;
  throw Error(Failure::usage, codes::short_names,
              "no line has a long and a short name, such as CARTESIAN_POINT,CRTPNT", {path});
}

}  // namespace stepdb::part21
