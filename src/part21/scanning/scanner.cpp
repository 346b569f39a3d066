#include "part21/scanning/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "part21/scanning/characters.hpp"

namespace stepdb::part21 {
namespace {

using namespace std::string_view_literals;

constexpr ByteSet interrupts_statement(";'/=<\\\0"sv, true);
/// What may come after a string: a comment too, or an anchor's tag.
constexpr ByteSet follows_string(",);/{}");

/// How far a string whose apostrophes are not doubled is followed.
constexpr std::ptrdiff_t longest_loose_string = 4096;

/// \N\ and \F\ ask a printer for a new line or page. They may stand wherever a space may.
constexpr std::size_t print_directive_size = 3;

bool is_shifted(const char* opening, const char* quote) {
  return quote - opening > 3 && std::string_view(quote - 3, 3) == "\\S\\";
}

/// The apostrophe that closes a string by the standard's rules, or null.
char* standard_end(char* opening) {
  for (char* at = opening + 1; (at = std::strchr(at, '\'')) != nullptr; ++at) {
    if (is_shifted(opening, at)) continue;
    if (at[1] != '\'') return at;
    ++at;
  }
  return nullptr;
}

/// The same for a writer that escapes nothing: the first apostrophe before a comma or a closing
/// parenthesis. Null if the text up to there looks like more than one value.
char* loose_end(char* opening, const char* limit) {
  for (char* at = opening + 1; at < limit && *at != ';'; ++at) {
    if (*at != '\'') continue;
    const char* next = skip_blanks(at + 1);
    if (*next == ',' || *next == ')') return at;
    const char* before = at - 1;
    while (is_blank(*before)) --before;
    if (*before == ',' || *before == '(' || (*next == '\'' && next != at + 1)) return nullptr;
  }
  return nullptr;
}

void mark_apostrophes(char* opening, const char* closing, bool is_loose) {
  for (char* at = opening + 1; at < closing; ++at) {
    if (*at != '\'') continue;
    const bool is_doubled = at[1] == '\'' && at + 1 < closing;
    if (is_shifted(opening, at) && !(is_loose && is_doubled)) {
      *at = shifted_mark;
    } else if (is_doubled) {
      ++at;
    } else {
      *at = stray_mark;
    }
  }
}

char* before_blanks(const char* first, char* at) {
  while (at > first && is_blank(at[-1])) --at;
  return at;
}

/// The # of the "#12 =" whose sign is at `equals`, or null.
char* instance_name_before(const char* first, char* equals) {
  char* const digits_end = before_blanks(first, equals);
  char* at = digits_end;
  while (at > first && is_digit(at[-1])) --at;
  return at != digits_end && at > first && at[-1] == '#' ? at - 1 : nullptr;
}

/// Sets each bit to the parity of the bits up to and including it. Given a bit for each apostrophe,
/// the result has a bit for each byte of a string, from its opening apostrophe to its last letter.
std::uint64_t running_parity(std::uint64_t bits) {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ bits << 32;
}

/// The semicolon of a statement that needs no closer look, as nearly all do; else null. It is
/// ASCII, has no slash or backslash, one equals sign, and a comma or parenthesis after each string.
/// The text is tested 64 bytes at a time, with masks that have one bit for each byte.
char* end_of_plain_statement(char* first) {
  constexpr std::size_t stride = 64;
  constexpr std::size_t longest = 4096;
  std::uint64_t starts_in_string = 0;  // All bits or none.
  std::uint64_t starts_after_string = 0;
  bool has_equals = false;
  for (char* at = first; at < first + longest; at += stride) {
    const std::uint64_t semicolons = bits_at(at, [](Block bytes) { return bytes == ';'; });
    const std::uint64_t within = semicolons ^ (semicolons - 1);
    const std::uint64_t quotes = bits_at(at, [](Block bytes) { return bytes == '\''; });
    const std::uint64_t in_string = running_parity(quotes) ^ starts_in_string;
    const std::uint64_t closings = quotes & ~in_string;
    const std::uint64_t followers =
        bits_at(at, [](Block bytes) { return (bytes == ',') | (bytes == ')'); });
    const std::uint64_t equals = bits_at(at, [](Block bytes) { return bytes == '='; }) & within;
    const std::uint64_t unusual =
        bits_at(at, [](Block bytes) { return (bytes <= 0) | (bytes == '/') | (bytes == '\\'); });
    const std::uint64_t misfollowed = (closings << 1 | starts_after_string) & ~followers;
    const std::uint64_t further_equals = has_equals ? equals : equals & (equals - 1);
    if (((unusual | misfollowed | (semicolons & in_string)) & within) != 0 || further_equals != 0)
      break;
    if (semicolons != 0) return at + std::countr_zero(semicolons);
    starts_in_string = 0 - (in_string >> 63);
    starts_after_string = closings >> 63;
    has_equals |= equals != 0;
  }
  return nullptr;
}

}  // namespace

Scanner::Scanner(Window& window, Faults& faults, bool knows_print_directives)
    : window_(window),
      faults_(faults),
      position_(window.begin()),
      knows_print_directives_(knows_print_directives) {}

bool Scanner::is_print_directive(const char* at) const {
  return knows_print_directives_ && at[0] == '\\' && (at[1] == 'N' || at[1] == 'F') &&
         at[2] == '\\';
}

const char* Scanner::skip_any_spaces(const char* at) const {
  while (true) {
    at = skip_blanks(at);
    const bool is_no_break_space = at[0] == '\xC2' && at[1] == '\xA0';
    if (!is_no_break_space && !is_print_directive(at)) return at;
    at += is_no_break_space ? 2 : print_directive_size;
  }
}

bool Scanner::read_more() {
  report_controls(position_);
  has_read_all_ = !window_.slide(position_);
  position_ = window_.begin();
  return !has_read_all_;
}

void Scanner::report_control(const char* at) {
  if (!ignores_controls_)
    faults_.tolerate(Lapse::control_character, at, "a control character is ignored");
}

std::string_view Scanner::peek(std::size_t count) {
  while (static_cast<std::size_t>(window_.end() - position_) < count && read_more()) continue;
  return std::string_view(position_, window_.end()).substr(0, count);
}

bool Scanner::skip_space() {
  while (true) {
    position_ = skip_blanks(position_);
    if (*position_ == '#') break;
    const std::string_view next = peek(3);
    if (next.empty()) return false;
    if (next.starts_with("/*")) {
      if (char* after = after_comment(position_)) {
        position_ = after;
      } else if (!read_more()) {
        return false;
      }
    } else if (is_print_directive(position_)) {
      advance(print_directive_size);
    } else if (!is_blank(next.front()) && blank_unusual_space(position_) == 0) {
      break;
    }
  }
  report_controls(position_ + 1);
  return true;
}

bool Scanner::accept(std::string_view keyword) {
  const std::string_view next = peek(keyword.size());
  if (!equal_ignoring_case(next, keyword)) return false;
  if (next != keyword)
    faults_.tolerate(Lapse::letter_case, position_, "{} is not in capitals", next);
  advance(keyword.size());
  return true;
}

Statement Scanner::instance() {
  char* const end = end_of_plain_statement(position_);
  if (end == nullptr || before_blanks(position_, end)[-1] != ')') return statement();
  report_controls(end);
  return {std::exchange(position_, end + 1), end};
}

Statement Scanner::statement(bool has_uris) {
  while (true) {
    if (const std::optional<Statement> found = try_statement(has_uris)) {
      report_controls(found->end);
      return *found;
    }
    if (has_read_all_) {
      faults_.refuse(codes::truncated_file, position_,
                     "the file is truncated: it ends inside the record that starts here");
    }
    if (static_cast<std::size_t>(window_.end() - position_) > longest_record) {
      faults_.over_limit(position_, "record", longest_record);
    }
    read_more();
  }
}

std::optional<Statement> Scanner::try_statement(bool has_uris) {
  bool is_ascii = true;
  for (char* at = position_; at != nullptr;) {
    while (!interrupts_statement(*at)) ++at;
    switch (*at) {
      case '\0':
        return std::nullopt;
      case ';': {
        const Statement found{position_, at, is_ascii};
        char* last = before_blanks(position_, at);
        if (last - position_ > 6 && last[-1] != ')' && std::string_view(last - 6, 6) == "ENDSEC") {
          return end_without_semicolon(last - 6, is_ascii);
        }
        position_ = at + 1;
        return found;
      }
      case '=':
        if (char* name = instance_name_before(position_, at);
            name != nullptr && name != position_) {
          return end_without_semicolon(name, is_ascii);
        }
        ++at;
        break;
      case '\'': {
        char* const opening = at;
        at = after_string(opening);
        is_ascii = is_ascii && (at == nullptr || stepdb::is_ascii({opening, at}));
        break;
      }
      case '/':
        if (at[1] != '*') {
          ++at;
        } else if (char* after = after_comment(at)) {
          std::fill(at, after, ' ');
          at = after;
        } else {
          return std::nullopt;
        }
        break;
      case '\\':
        at = is_print_directive(at) ? std::fill_n(at, print_directive_size, ' ') : at + 1;
        break;
      case '<':
        at = has_uris ? std::strchr(at, '>') : at + 1;
        break;
      default:
        if (window_.end() - at < 3 && !has_read_all_) return std::nullopt;
        if (blank_unusual_space(at) > 0) break;
        is_ascii = false;
        at = std::find_if(at, window_.end(), [](char byte) { return (byte & 0x80) == 0; });
    }
  }
  return std::nullopt;
}

Statement Scanner::end_without_semicolon(char* end, bool is_ascii) {
  const Statement found{position_, end, is_ascii};
  position_ = end;
  char* const last = before_blanks(found.begin, end);
  // The records of a scope follow its keyword directly.
  if (last - found.begin < 6 || !equal_ignoring_case({last - 6, last}, "&SCOPE")) {
    faults_.tolerate(Lapse::missing_semicolon, found.begin, "this record has no semicolon");
  }
  return found;
}

char* Scanner::after_string(char* quote) {
  char* at = quote + 1;
  while (*at != '\'' && *at != '\0') ++at;
  const bool is_plain = *at == '\'' && (at[1] == ',' || at[1] == ')') && at[-1] != '\\' &&
                        static_cast<std::size_t>(at - quote) <= longest_text;
  return is_plain ? at + 1 : after_unusual_string(quote);
}

char* Scanner::after_unusual_string(char* quote) {
  char* const closing = standard_end(quote);
  const char* next = closing != nullptr ? skip_any_spaces(closing + 1) : window_.end();
  const bool is_too_long =
      static_cast<std::size_t>((closing != nullptr ? closing : next) - quote) > longest_text + 1;
  if (closing != nullptr && !is_too_long && follows_string(*next)) {
    mark_apostrophes(quote, closing, false);
    return closing + 1;
  }
  if (!has_read_all_ && !is_too_long && window_.end() - next < longest_loose_string) return nullptr;

  const char* limit = quote + std::min(longest_loose_string, window_.end() - quote);
  if (char* loose = loose_end(quote, limit)) {
    mark_apostrophes(quote, loose, true);
    return loose + 1;
  }
  if (is_too_long) faults_.over_limit(quote, "string", longest_text);
  const bool is_cut_off =
      next == window_.end() && std::strstr(quote, "END-ISO-10303-21") == nullptr;
  if (is_cut_off) return nullptr;
  faults_.refuse(codes::unreadable_record, quote,
                 "cannot read this record: the string that starts here lacks its closing "
                 "apostrophe, or the comma after it");
}

char* Scanner::after_comment(char* slash) const {
  char* const closing = std::strstr(slash + 2, "*/");
  const auto length =
      static_cast<std::size_t>((closing != nullptr ? closing : window_.end()) - slash);
  if (length > longest_text) faults_.over_limit(slash, "comment", longest_text);
  return closing != nullptr ? closing + 2 : nullptr;
}

std::size_t Scanner::blank_unusual_space(char* at) {
  const std::string_view rest(at, window_.end());
  for (const std::string_view space : {"\xC2\xA0"sv, "\xA0"sv, utf8_byte_order_mark}) {
    if (!rest.starts_with(space)) continue;
    faults_.tolerate(Lapse::unusual_space, at, "a no-break space is read as a space");
    std::fill_n(at, space.size(), ' ');
    return space.size();
  }
  return 0;
}

std::string Scanner::take_until(std::string_view keyword, std::string_view thing) {
  for (std::size_t reach = 4096; reach <= longest_text; reach *= 2) {
    const std::string_view text = peek(reach);
    if (const std::size_t length = text.find(keyword); length != std::string_view::npos) {
      advance(length);
      return window_.with_line_breaks(text.data(), position_);
    }
    if (text.size() < reach) {
      faults_.refuse(codes::truncated_file, position_,
                     fmt::format("the file is truncated: it ends inside this {}", thing));
    }
  }
  faults_.over_limit(position_, thing, longest_text);
}

void Scanner::skip_rest() {
  do {
    position_ = window_.end();
  } while (read_more());
}

}  // namespace stepdb::part21
