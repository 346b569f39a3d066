#include "base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <numeric>

namespace stepdb {
namespace {

char lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c;
}
char upper(char c) {
  return c >= 'a' && c <= 'z' ? static_cast<char>(c - ('a' - 'A')) : c;
}

bool is_scalar_value(char32_t c) {
  return c <= 0x10FFFF && (c < 0xD800 || c > 0xDFFF);
}

/// C0 and C1 controls, and the marks that reorder the text around them.
bool steers_terminal(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c <= 0x9F) || (c >= 0x202A && c <= 0x202E) ||
         (c >= 0x2066 && c <= 0x2069);
}

/// Insertions, deletions, changes and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> two_back(to.size() + 1);
  std::vector<std::size_t> previous(to.size() + 1);
  std::vector<std::size_t> current(to.size() + 1);
  std::iota(previous.begin(), previous.end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    current[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t change = previous[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
      current[j] = std::min({previous[j] + 1, current[j - 1] + 1, change});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        current[j] = std::min(current[j], two_back[j - 2] + 1);
      }
    }
    std::swap(two_back, previous);
    std::swap(previous, current);
  }
  return previous.back();
}

}  // namespace

std::string to_lower(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), lower);
  return result;
}

std::string to_upper(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), upper);
  return result;
}

bool equal_ignoring_case(std::string_view left, std::string_view right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](char a, char b) { return lower(a) == lower(b); });
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (true) {
    const std::size_t end = text.find(separator);
    parts.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string result;
  for (const std::string& part : parts) {
    if (&part != parts.data()) result += separator;
    result += part;
  }
  return result;
}

void replace_last(std::string& text, std::string_view old, std::string_view replacement) {
  const std::size_t start = text.rfind(old);
  if (start != std::string::npos) text.replace(start, old.size(), replacement);
}

std::optional<std::uint64_t> parse_unsigned(std::string_view text) {
  std::uint64_t number = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, number);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return number;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void append_utf8(std::string& text, char32_t character) {
  if (!is_scalar_value(character)) character = replacement_character;
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  const int followers = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> followers) | (character >> (6 * followers)));
  for (int i = followers - 1; i >= 0; --i) {
    text += static_cast<char>(0x80U | ((character >> (6 * i)) & 0x3FU));
  }
}

std::optional<char32_t> take_utf8(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  if (lead < 0xC2 || lead > 0xF4) return std::nullopt;
  const std::size_t followers = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  if (text.size() < followers) return std::nullopt;
  char32_t character = lead & (0x3FU >> followers);
  for (const char follower : text.substr(0, followers)) {
    if ((follower & 0xC0) != 0x80) return std::nullopt;
    character = character << 6 | (follower & 0x3FU);
  }
  const char32_t least = followers == 1 ? 0x80 : followers == 2 ? 0x800 : 0x10000;
  if (character < least || !is_scalar_value(character)) return std::nullopt;
  text.remove_prefix(followers);
  return character;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    // Nearly all text is ASCII, which is passed over eight bytes at a time.
    std::uint64_t word = 0x80;
    if (text.size() >= sizeof word) std::memcpy(&word, text.data(), sizeof word);
    if ((word & 0x8080808080808080) == 0) {
      text.remove_prefix(sizeof word);
    } else if (!take_utf8(text)) {
      return false;
    }
  }
  return true;
}

std::string well_formed(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  std::string result;
  while (!text.empty()) append_utf8(result, take_utf8(text).value_or(replacement_character));
  return result;
}

std::string printable(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; }))
    return std::string(text);
  std::string result;
  while (!text.empty()) {
    const char32_t character = take_utf8(text).value_or(replacement_character);
    if (character == '\n') {
      result += "\\n";
    } else if (character == '\t') {
      result += "\\t";
    } else if (steers_terminal(character)) {
      result += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(character));
    } else {
      append_utf8(result, character);
    }
  }
  return result;
}

std::string abbreviated(std::string_view text, std::size_t limit) {
  constexpr std::string_view ellipsis = "...";
  std::string_view rest = text;
  std::size_t kept_bytes = 0;
  for (std::size_t count = 0; count < limit && !rest.empty(); ++count) {
    take_utf8(rest);
    if (count + ellipsis.size() < limit) kept_bytes = text.size() - rest.size();
  }
  if (rest.empty()) return std::string(text);
  return std::string(text.substr(0, kept_bytes)).append(ellipsis);
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string typed = to_lower(word);
  const std::size_t tolerance = std::clamp<std::size_t>(typed.size() / 3, 1, 4);
  const std::string* best = nullptr;
  std::size_t best_distance = tolerance + 2;
  for (const std::string& candidate : candidates) {
    const std::string known = to_lower(candidate);
    // The start of a name ranks just behind any likely typo.
    const bool is_start = typed.size() >= 3 && known.starts_with(typed);
    const bool lengths_are_near =
        known.size() <= typed.size() + tolerance && typed.size() <= known.size() + tolerance;
    std::size_t distance = lengths_are_near ? edit_distance(typed, known) : tolerance + 1;
    if (distance > tolerance) distance = is_start ? tolerance + 1 : tolerance + 2;
    if (distance < best_distance) {
      best = &candidate;
      best_distance = distance;
    }
  }
  return best == nullptr ? "" : fmt::format("; did you mean '{}'?", *best);
}

}  // namespace stepdb
