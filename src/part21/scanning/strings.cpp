#include "part21/scanning/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "base/text.hpp"
#include "part21/scanning/characters.hpp"

namespace stepdb::part21 {
namespace {

bool has_small_letter(std::string_view text) {
  return std::any_of(text.begin(), text.end(), is_small_letter);
}

bool starts_in_any_case(std::string_view text, std::string_view start) {
  return equal_ignoring_case(text.substr(0, start.size()), start);
}

char32_t hex_value(std::string_view digits) {
  std::uint32_t value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  return value;
}

/// The characters that the digits of a run spell, `width` for each; nothing if one is no character.
std::optional<std::string> characters_of_run(std::string_view digits, std::size_t width) {
  std::string text;
  for (; digits.size() >= width; digits.remove_prefix(width)) {
    char32_t character = hex_value(digits.substr(0, width));
    if (character >= 0xD800 && character <= 0xDBFF && digits.size() >= 2 * width) {
      digits.remove_prefix(width);
      const char32_t low = hex_value(digits.substr(0, width));
      if (low < 0xDC00 || low > 0xDFFF) return std::nullopt;
      character = 0x10000 + ((character - 0xD800) << 10) + (low - 0xDC00);
    }
    if (character > 0x10FFFF || (character >= 0xD800 && character <= 0xDFFF)) return std::nullopt;
    append_utf8(text, character);
  }
  return digits.empty() ? std::optional(text) : std::nullopt;
}

bool has_directive_start(std::string_view text) {
  return text.find("\\X2\\") != std::string_view::npos ||
         text.find("\\X4\\") != std::string_view::npos ||
         text.find("\\X\\") != std::string_view::npos;
}

}  // namespace

const char* string_end(const char* quote) {
  const char* at = quote + 1;
  while (*at != '\0' && (*at != '\'' || at[1] == '\'')) at += *at == '\'' ? 2 : 1;
  return at;
}

StringDecoder::StringDecoder(std::string_view encoding, Faults& faults)
    : faults_(faults), transcoder_(encoding), encoding_(encoding) {}

std::string_view StringDecoder::transcode(std::string_view written) {
  if (is_ascii(written)) return written;
  transcoded_.clear();
  if (!transcoder_.append(transcoded_, written)) {
    faults_.tolerate(
        Lapse::undecodable_bytes, written.data(),
        "bytes that are not {} are read as U+FFFD; the encoding option names the right encoding",
        encoding_);
  }
  return transcoded_;
}

std::string_view StringDecoder::decode(std::string_view written) {
  const char* const at = written.data();
  // The bytes come first, since the second byte of a character may look like a backslash.
  const std::string_view text = transcode(written);
  if (text.find('\t') != std::string_view::npos) {
    faults_.tolerate(Lapse::control_character, at, "the tab in '{}' is kept", text);
  }
  if (text.find(stray_mark) != std::string_view::npos) {
    faults_.tolerate(Lapse::stray_apostrophe, at, "an apostrophe in '{}' is not doubled", text);
  }
  if (!expand(text, Backslashes::escaped)) {
    expand(text, Backslashes::literal);
    const bool has_bad_directive = has_directive_start(decoded_);
    faults_.tolerate(has_bad_directive ? Lapse::malformed_directive : Lapse::stray_backslash, at,
                     has_bad_directive ? "a malformed directive in '{}' is kept as written"
                                       : "a backslash in '{}' is not doubled, and is kept",
                     text);
  }
  if (has_loose_directive_) {
    faults_.tolerate(Lapse::malformed_directive, at,
                     "a directive in '{}' is empty, unclosed or not in capitals", text);
  }
  return decoded_;
}

bool StringDecoder::expand(std::string_view text, Backslashes backslashes) {
  decoded_.clear();
  page_ = 'A';
  has_loose_directive_ = false;
  while (!text.empty()) {
    const char first = text.front();
    std::size_t taken = first == '\\' ? take_directive(text, backslashes) : 0;
    if (taken == 0) {
      if (first == '\\' && backslashes == Backslashes::escaped) return false;
      decoded_ += first == stray_mark || first == shifted_mark ? '\'' : first;
      taken = text.starts_with("''") ? 2 : 1;
    }
    text.remove_prefix(taken);
  }
  return true;
}

std::size_t StringDecoder::take_directive(std::string_view text, Backslashes backslashes) {
  const bool is_literal = backslashes == Backslashes::literal;
  if (text.starts_with("\\\\")) {
    // Unescaped, these may be a separator and then a directive, or start a network path.
    if (is_literal && text.substr(1).starts_with("\\X2\\")) return 0;
    decoded_ += is_literal && decoded_.empty() ? "\\\\" : "\\";
    return 2;
  }
  if (starts_in_any_case(text, "\\X2\\") || starts_in_any_case(text, "\\X4\\"))
    return take_run(text);
  // In C:\S\parts\a the letter is a folder.
  if (is_literal && decoded_.ends_with(':')) return 0;
  if (text.starts_with("\\X\\")) return take_byte(text);
  if (text.starts_with("\\S\\")) return take_shifted(text);
  if (text.size() >= 4 && text[1] == 'P' && text[2] >= 'A' && text[2] <= 'I' && text[3] == '\\') {
    if (is_literal && !text.substr(4).starts_with("\\S\\")) return 0;
    page_ = text[2];
    return 4;
  }
  const bool is_print_control = text.starts_with("\\N\\") || text.starts_with("\\F\\");
  return is_print_control && !is_literal ? 3 : 0;
}

std::size_t StringDecoder::take_shifted(std::string_view text) {
  if (text.size() < 4) return 0;
  const char base = text[3] == shifted_mark ? '\'' : text[3];
  if (base < ' ' || base > '~') return 0;
  const char byte = static_cast<char>(base | 0x80);
  std::string character;
  if (page_ == 'A') {
    append_utf8(character, static_cast<unsigned char>(byte));
  } else {
    const std::string part = fmt::format("ISO-8859-{}", page_ - 'A' + 1);
    if (!pages_.try_emplace(page_, part).first->second.append(character, {&byte, 1})) return 0;
  }
  decoded_ += character;
  const bool is_doubled = text.substr(3).starts_with("''");
  has_loose_directive_ |= is_doubled;
  return is_doubled ? 5 : 4;
}

std::size_t StringDecoder::take_byte(std::string_view text) {
  if (text.size() < 5 || !is_hex_digit(text[3]) || !is_hex_digit(text[4])) return 0;
  has_loose_directive_ |= has_small_letter(text.substr(3, 2));
  append_utf8(decoded_, hex_value(text.substr(3, 2)));
  return 5;
}

std::size_t StringDecoder::take_run(std::string_view text) {
  constexpr std::string_view closing = "\\X0\\";
  const std::string_view rest = text.substr(4);
  const std::string_view digits(rest.begin(),
                                std::find_if_not(rest.begin(), rest.end(), is_hex_digit));
  const std::string_view after = rest.substr(digits.size());
  const bool is_closed = starts_in_any_case(after, closing);
  // The end of the string may cut the closing directive short, and the next run may stand for it.
  const bool is_cut_short = starts_in_any_case(closing, after);
  const bool is_ended = is_cut_short || after.starts_with("\\X2\\") || after.starts_with("\\X4\\");
  if (!is_closed && (digits.empty() || !is_ended)) return 0;
  const auto characters = characters_of_run(digits, text[2] == '2' ? 4 : 8);
  if (!characters) return 0;
  decoded_ += *characters;
  const std::size_t taken = 4 + digits.size() +
                            (is_closed      ? closing.size()
                             : is_cut_short ? after.size()
                                            : 0);
  has_loose_directive_ |= !is_closed || digits.empty() || has_small_letter(text.substr(0, taken));
  return taken;
}

}  // namespace stepdb::part21
