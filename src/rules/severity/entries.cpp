#include "rules/severity/entries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "stepdb/codes.hpp"

namespace stepdb::rules {
namespace {

/// Tabs, and the no-break spaces that word processors put in, as spaces.
std::string with_plain_spaces(std::string_view line) {
  std::string plain;
  while (!line.empty()) {
    const char32_t character = take_utf8(line).value_or(replacement_character);
    append_utf8(plain, character == U'\t' || character == U'\u00A0' ? U' ' : character);
  }
  return plain;
}

RuleEntry entry_starting_with(std::string_view line, const Location& place) {
  const std::size_t colon = line.find(':');
  RuleEntry entry{.place = place};
  for (const std::string_view word : split(line.substr(0, colon), ' ')) {
    if (!word.empty()) entry.rules.emplace_back(word);
  }
  if (colon == std::string_view::npos || entry.rules.empty()) {
    throw Error(Failure::usage, codes::bad_severity,
                fmt::format("expected 'RULE: SEVERITY', but found '{}'", abbreviated(line, 60)),
                place);
  }
  entry.text = trim(line.substr(colon + 1));
  return entry;
}

}  // namespace

std::string RuleEntry::field(std::string_view key) const {
  const auto found = fields.find(key);
  return found == fields.end() ? "" : found->second;
}

std::vector<RuleEntry> parse_entries(std::string_view bytes, const std::string& file_name,
                                     const std::vector<std::string_view>& keys) {
  std::vector<RuleEntry> entries;
  std::string* open_text = nullptr;
  std::size_t indent_of_entry = 0;
  Location place{file_name};
  for (const DecodedText& decoded : decode_lines(bytes)) {
    ++place.line;
    const std::string whole = with_plain_spaces(decoded.text);
    const std::string_view line = trim(whole);
    if (line.empty() || line.starts_with('#')) continue;
    const std::size_t indent = whole.find_first_not_of(' ');
    const std::string_view first = line.substr(0, line.find_first_of(": "));
    const bool has_label = line.substr(first.size()).starts_with(':');
    if (open_text != nullptr && has_label && std::ranges::find(keys, first) != keys.end()) {
      const auto [field, is_new] =
          entries.back().fields.emplace(first, trim(line.substr(first.size() + 1)));
      if (!is_new) {
        throw Error(Failure::usage, codes::bad_severity,
                    fmt::format("this entry has '{}:' already", first), place);
      }
      open_text = &field->second;
    } else if (open_text != nullptr && indent > indent_of_entry && !has_label) {
      open_text->append(open_text->empty() ? "" : " ").append(line);
    } else {
      open_text = &entries.emplace_back(entry_starting_with(line, place)).text;
      indent_of_entry = indent;
    }
  }
  return entries;
}

}  // namespace stepdb::rules
