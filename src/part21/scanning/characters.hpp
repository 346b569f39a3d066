#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <string>
#include <string_view>

#include "base/text.hpp"
#include "part21/scanning/blocks.hpp"

// What the stages of reading agree on: classes of bytes, marks and limits.

namespace stepdb::part21 {

constexpr std::size_t longest_word = 4096;                   ///< A name or a number.
constexpr std::size_t longest_text = std::size_t{64} << 20;  ///< A string, binary or comment.
constexpr std::size_t longest_record = std::size_t{1} << 30;

/// The scanner writes these over an apostrophe that does not end its string and is not doubled.
/// They cannot occur otherwise, since the window drops control characters.
constexpr char shifted_mark = '\1';  ///< After \S\, where it is legal.
constexpr char stray_mark = '\2';

class ByteSet {
 public:
  constexpr explicit ByteSet(std::string_view members, bool with_non_ascii = false) {
    for (const char member : members) has_[static_cast<unsigned char>(member)] = true;
    for (std::size_t byte = 0x80; byte < has_.size(); ++byte) has_[byte] = with_non_ascii;
  }

  constexpr bool operator()(char byte) const { return has_[static_cast<unsigned char>(byte)]; }

 private:
  std::array<bool, 256> has_ = {};
};

inline constexpr ByteSet is_hex_digit("0123456789ABCDEFabcdef");
inline constexpr ByteSet is_capital_name_character("ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");

constexpr bool is_blank(char c) {
  return c == ' ' || c == '\t';
}
constexpr bool is_small_letter(char c) {
  return c >= 'a' && c <= 'z';
}
constexpr bool is_name_character(char c) {
  return is_capital_name_character(c) || is_small_letter(c);
}
constexpr bool starts_name(char c) {
  return c == '!' || (is_name_character(c) && !is_digit(c));
}

/// The first byte from `at` on that is not of a class. Every text ends in a null, which is in none.
template <typename Char, typename Class>
Char* skip(Char* at, const Class& is_member) {
  while (is_member(*at)) ++at;
  return at;
}

template <typename Char>
Char* skip_blanks(Char* at) {
  while (is_blank(*at)) ++at;
  return at;
}

/// As skip(), over the capitals, digits and underscores of a padded text.
template <typename Char>
Char* end_of_capitals(Char* at) {
  while (true) {
    const Block bytes = block_at(at);
    const int count = std::countr_one(bits_of(((bytes >= 'A') & (bytes <= 'Z')) | (bytes == '_') |
                                              ((bytes >= '0') & (bytes <= '9'))));
    if (count < 16) return at + count;
    at += 16;
  }
}

/// A copy of `text` that can be parsed, as the window's can.
inline std::string padded(std::string_view text) {
  return std::string(text).append(text_padding, '\0');
}

}  // namespace stepdb::part21
