#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Small text helpers. None depends on the locale; letter case is ASCII's.

namespace stepdb {

constexpr bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

std::string to_lower(std::string_view text);
std::string to_upper(std::string_view text);
bool equal_ignoring_case(std::string_view left, std::string_view right);

std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// Does nothing if `text` has no `old`.
void replace_last(std::string& text, std::string_view old, std::string_view replacement);

/// The number that the whole of `text` spells in decimal digits.
std::optional<std::uint64_t> parse_unsigned(std::string_view text);

/// "1 instance", "2 instances".
std::string counted(std::uint64_t count, std::string_view noun);

constexpr char32_t replacement_character = 0xFFFD;

/// Appends a character as UTF-8; a surrogate or a number beyond Unicode becomes U+FFFD.
void append_utf8(std::string& text, char32_t character);

/// Takes the first character off non-empty `text`. If that is ill-formed, takes one byte and
/// returns nothing.
std::optional<char32_t> take_utf8(std::string_view& text);

bool is_utf8(std::string_view text);

/// `text` with U+FFFD for every byte that is not well-formed UTF-8.
std::string well_formed(std::string_view text);

/// `text` as one line that cannot steer a terminal: control characters are written as escapes.
std::string printable(std::string_view text);

/// At most `limit` characters of `text`, ending in "..." if it was cut.
std::string abbreviated(std::string_view text, std::size_t limit);

/// "; did you mean 'x'?" for the candidate nearest to a mistyped word, or "" if none is near.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace stepdb
