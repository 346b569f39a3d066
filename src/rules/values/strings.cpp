#include "rules/values/strings.hpp"

#include <algorithm>
#include <charconv>
#include <vector>

#include "base/text.hpp"

namespace stepdb::rules {
namespace {

bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U;
}

/// Where the character after `count` others starts; nothing if there are fewer.
std::optional<std::size_t> offset_after(std::string_view text, std::uint64_t count) {
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (starts_character(text[offset]) && count-- == 0) return offset;
  }
  return count == 0 ? std::optional(text.size()) : std::nullopt;
}

std::u32string characters_of(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) characters += take_utf8(text).value_or(replacement_character);
  return characters;
}

/// One element of a LIKE pattern.
struct Wildcard {
  char32_t symbol = 0;
  bool is_escaped = false;
  bool is_negated = false;

  bool is(char32_t special) const { return symbol == special && !is_escaped && !is_negated; }

  bool matches(char32_t character) const {
    const bool is_upper = character >= 'A' && character <= 'Z';
    bool is_match = character == symbol;
    if (!is_escaped) {
      if (symbol == '?') is_match = true;
      if (symbol == '#') is_match = character < 0x80 && is_digit(static_cast<char>(character));
      if (symbol == '^') is_match = is_upper;
      if (symbol == '@') is_match = is_upper || (character >= 'a' && character <= 'z');
    }
    return is_match != is_negated;
  }
};

Wildcard take_wildcard(std::u32string_view& pattern) {
  const auto take_prefix = [&](char32_t prefix) {
    const bool is_there = pattern.size() > 1 && pattern.front() == prefix;
    if (is_there) pattern.remove_prefix(1);
    return is_there;
  };
  Wildcard wildcard;
  wildcard.is_negated = take_prefix('!');
  wildcard.is_escaped = take_prefix('\\');
  wildcard.symbol = pattern.front();
  pattern.remove_prefix(1);
  return wildcard;
}

/// From the places in `text` that the pattern so far can reach, those that one more element can.
std::vector<bool> advance(const std::vector<bool>& reached, const Wildcard& wildcard,
                          const std::u32string& text) {
  std::vector<bool> next(reached.size());
  bool is_running = false;
  for (std::size_t place = 0; place <= text.size(); ++place) {
    const bool is_end = place == text.size();
    is_running = is_running || reached[place];
    if (wildcard.is('*')) {
      next[place] = is_running;
    } else if (wildcard.is('&') || wildcard.is('$')) {
      if (is_end || (wildcard.is('$') && text[place] == ' ')) {
        // The space that ends a word may count as the word's, or be left for the pattern to match.
        if (is_running) next[place] = true;
        if (is_running && !is_end) next[place + 1] = true;
        is_running = false;
      }
    } else if (!is_end) {
      next[place + 1] = reached[place] && wildcard.matches(text[place]);
    }
  }
  return next;
}

template <typename Number>
std::optional<Number> parse_whole(std::string_view text) {
  Number number = 0;
  const char* end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, number);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return number;
}

}  // namespace

std::size_t character_count(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

std::optional<std::string_view> substring(std::string_view text, std::int64_t first,
                                          std::int64_t last) {
  if (first < 1 || last < first) return std::nullopt;
  const std::optional<std::size_t> start = offset_after(text, first - 1);
  if (!start) return std::nullopt;
  text.remove_prefix(*start);
  const std::optional<std::size_t> length = offset_after(text, last - first + 1);
  if (!length) return std::nullopt;
  return text.substr(0, *length);
}

bool is_like(Meter& meter, std::string_view text, std::string_view pattern) {
  const std::u32string characters = characters_of(text);
  const std::u32string symbols = characters_of(pattern);
  std::vector<bool> reached(characters.size() + 1);
  reached[0] = true;
  for (std::u32string_view rest = symbols; !rest.empty();) {
    meter.spend(1 + characters.size() / 8);
    reached = advance(reached, take_wildcard(rest), characters);
  }
  return reached.back();
}

Value parse_number(std::string_view text) {
  text = trim(text);
  const std::size_t sign = text.starts_with('+') || text.starts_with('-') ? 1 : 0;
  if (text.size() == sign || !is_digit(text[sign])) return {};
  if (text.front() == '+') text.remove_prefix(1);
  if (const auto integer = parse_whole<std::int64_t>(text)) return Value::of_integer(*integer);
  if (const auto real = parse_whole<double>(text)) return Value::of_real(*real);
  return {};
}

}  // namespace stepdb::rules
