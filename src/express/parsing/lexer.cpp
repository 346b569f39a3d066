#include "express/parsing/lexer.hpp"

#include <array>
#include <cstring>

#include "base/io/encoding.hpp"
#include "base/text.hpp"

namespace stepdb::express {
namespace {

constexpr bool is_letter(char character) {
  return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

constexpr std::array<bool, 256> word_characters = [] {
  std::array<bool, 256> table{};
  for (char code = 0; code < 127; ++code) {
    table[static_cast<unsigned char>(code)] = is_letter(code) || is_digit(code) || code == '_';
  }
  return table;
}();

const char* end_of_word(const char* position) {
  while (word_characters[static_cast<unsigned char>(*position)]) ++position;
  return position;
}

/// The spaces that text copied from a web page or a word processor has.
bool is_wide_space(char32_t character) {
  return character == 0x85 || character == 0xA0 || (character >= 0x2000 && character <= 0x200B) ||
         character == 0x2028 || character == 0x2029 || character == 0x202F || character == 0x3000 ||
         character == 0xFEFF;
}

/// Long forms break their lines anywhere, so a space beside a bracket or a qualifier means nothing.
bool keeps_space(const Token& before, const Token& after) {
  using enum TokenKind;
  const auto is_qualifier = [](TokenKind kind) { return kind == dot || kind == backslash; };
  return before.text.data() + before.text.size() != after.text.data() &&
         !is_qualifier(before.kind) && before.kind != left_paren && before.kind != left_bracket &&
         !is_qualifier(after.kind) && after.kind != right_paren && after.kind != right_bracket &&
         after.kind != comma && !(before.kind == query && after.kind == left_paren);
}

/// Finds the next place where one of up to 16 tokens may start, by their first three characters.
/// Unlike splitting the text into tokens, it takes no branch that is hard to predict.
class Openings {
 public:
  void add(std::string_view token) {
    for (std::size_t place = 0; place < letters_.size(); ++place) {
      if (place >= token.size()) {
        any_letter_[place] |= next_bit_;
        continue;
      }
      const auto character = static_cast<unsigned char>(token[place]);
      letters_[place][character] |= next_bit_;
      if (is_letter(token[place])) letters_[place][character ^ 0x20] |= next_bit_;
    }
    next_bit_ <<= 1;
  }

  /// `from` is not inside a word, and neither is the result.
  const char* find(const char* from, const char* end) const {
    for (const char* at = from; end - at >= 3; ++at) {
      if ((fitting(0, at) & fitting(1, at) & fitting(2, at)) == 0) continue;
      if (at == from || !is_letter(*at) || !word_characters[static_cast<unsigned char>(at[-1])]) {
        return at;
      }
    }
    return end;
  }

 private:
  unsigned fitting(std::size_t place, const char* start) const {
    return letters_[place][static_cast<unsigned char>(start[place])] | any_letter_[place];
  }

  /// A bit for each token that has that character in that place, or is too short to have any.
  std::array<std::array<std::uint16_t, 256>, 3> letters_ = {};
  std::array<std::uint16_t, 3> any_letter_ = {};
  std::uint16_t next_bit_ = 1;
};

}  // namespace

std::string text_of_file(std::string_view bytes) {
  std::string text = decode_text(bytes);
  for (std::size_t at = text.find('\r'); at != std::string::npos; at = text.find('\r', at + 1)) {
    if (text[at + 1] != '\n') text[at] = '\n';
  }
  return text;
}

Lexer::Lexer(const std::string& text, SymbolTable& symbols)
    : position_(text.c_str()), end_(text.c_str() + text.size()), symbols_(symbols) {}

Token Lexer::next() {
  skip_space();
  if (is_letter(*position_)) return word();
  const char* start = position_;
  TokenKind kind = TokenKind::end_of_text;
  if (position_ != end_) kind = is_digit(*position_) ? number() : punctuation();
  return {kind, 0, {start, position_}};
}

Token Lexer::next_among(std::initializer_list<TokenKind> keywords) {
  Openings openings;
  for (const std::string_view hiding : {"'", "\"", "--", "(*"}) openings.add(hiding);
  for (const TokenKind keyword : keywords) openings.add(spelling_of(keyword));
  for (skip_space(); position_ != end_; skip_space()) {
    const char* start = position_;
    if (!word_characters[static_cast<unsigned char>(*start)]) {
      punctuation();
    } else {
      position_ = end_of_word(start);
      const std::string_view text(start, position_);
      for (const TokenKind keyword : keywords) {
        if (equal_ignoring_case(text, spelling_of(keyword))) return {keyword, 0, text};
      }
    }
    position_ = openings.find(position_, end_);
  }
  return {TokenKind::end_of_text, 0, {end_, end_}};
}

void Lexer::skip_space() {
  while (position_ != end_) {
    const auto byte = static_cast<unsigned char>(*position_);
    if (byte <= ' ') {
      ++position_;
    } else if (byte == '-' && position_[1] == '-') {
      const void* line_end = std::memchr(position_, '\n', end_ - position_);
      position_ = line_end != nullptr ? static_cast<const char*>(line_end) : end_;
    } else if (byte == '(' && position_[1] == '*') {
      if (!skip_embedded_remark()) return;
    } else if (byte >= 0x80) {
      std::string_view rest(position_, end_);
      if (!is_wide_space(take_utf8(rest).value_or(0))) return;
      position_ = rest.data();
    } else {
      return;
    }
  }
}

bool Lexer::skip_embedded_remark() {
  std::size_t depth = 1;
  const char* unread = position_ + 2;
  while (const auto* star = static_cast<const char*>(std::memchr(unread, '*', end_ - unread))) {
    const bool opens = star != unread && star[-1] == '(';
    unread = star + 1;
    if (opens) {
      ++depth;
    } else if (*unread == ')' && --depth == 0) {
      position_ = unread + 1;
      return true;
    }
  }
  return false;
}

void Lexer::skip_digits() {
  while (is_digit(*position_)) ++position_;
}

Token Lexer::word() {
  const char* start = position_;
  position_ = end_of_word(start);
  const std::string_view text(start, position_);
  const Symbol symbol = symbols_.intern(text);
  if (symbol >= keyword_count) return {TokenKind::name, symbol, text};
  return {static_cast<TokenKind>(static_cast<Symbol>(first_keyword) + symbol), symbol, text};
}

TokenKind Lexer::number() {
  skip_digits();
  TokenKind kind = TokenKind::integer_literal;
  if (accept(".")) {
    kind = TokenKind::real_literal;
    skip_digits();
  }
  if (*position_ == 'e' || *position_ == 'E') {
    const char* digits = position_ + (position_[1] == '+' || position_[1] == '-' ? 2 : 1);
    if (is_digit(*digits)) {
      kind = TokenKind::real_literal;
      position_ = digits;
      skip_digits();
    }
  }
  return kind;
}

TokenKind Lexer::quoted(char quote, TokenKind kind) {
  const char* unread = position_;
  while (const auto* close = static_cast<const char*>(std::memchr(unread, quote, end_ - unread))) {
    if (close[1] != quote) {
      position_ = close + 1;
      return kind;
    }
    unread = close + 2;
  }
  return TokenKind::invalid;
}

bool Lexer::accept(std::string_view rest) {
  if (!std::string_view(position_, end_).starts_with(rest)) return false;
  position_ += rest.size();
  return true;
}

TokenKind Lexer::punctuation() {
  const char* start = position_++;
  // clang-format off
  switch (*start) {
    case ';': return TokenKind::semicolon;
    case ',': return TokenKind::comma;
    case '.': return TokenKind::dot;
    case '\\': return TokenKind::backslash;
    case '?': return TokenKind::question_mark;
    case ')': return TokenKind::right_paren;
    case '[': return TokenKind::left_bracket;
    case ']': return TokenKind::right_bracket;
    case '{': return TokenKind::left_brace;
    case '}': return TokenKind::right_brace;
    case '+': return TokenKind::plus;
    case '-': return TokenKind::minus;
    case '/': return TokenKind::slash;
    case '=': return TokenKind::equal;
    case '*': return accept("*") ? TokenKind::power : TokenKind::star;
    case '|': return accept("|") ? TokenKind::combine : TokenKind::bar;
    case '>': return accept("=") ? TokenKind::greater_equal : TokenKind::greater;
    case '\'': return quoted('\'', TokenKind::string_literal);
    case '"': return quoted('"', TokenKind::encoded_literal);
    // clang-format on
    case '(':
      if (!accept("*")) return TokenKind::left_paren;
      position_ = end_;  // skip_space() found no end to this remark.
      return TokenKind::invalid;
    case '<':
      if (accept("=")) return TokenKind::less_equal;
      if (accept(">")) return TokenKind::not_equal;
      return accept("*") ? TokenKind::drawn_from : TokenKind::less;
    case ':':
      if (accept("=:")) return TokenKind::same;
      if (accept("<>:")) return TokenKind::not_same;
      return accept("=") ? TokenKind::assign : TokenKind::colon;
    case '%':
      while (*position_ == '0' || *position_ == '1') ++position_;
      return position_ == start + 1 ? TokenKind::invalid : TokenKind::binary_literal;
    case '#':
      skip_digits();
      return position_ == start + 1 ? TokenKind::invalid : TokenKind::instance_literal;
    default:
      while ((*position_ & 0xC0) == 0x80) ++position_;  // The rest of a UTF-8 character.
      return TokenKind::invalid;
  }
}

std::string one_line(std::string_view source) {
  const std::string text(source);
  SymbolTable symbols;
  Lexer lexer(text, symbols);
  std::string line;
  Token previous;
  for (Token token = lexer.next(); token.kind != TokenKind::end_of_text; token = lexer.next()) {
    if (!line.empty() && keeps_space(previous, token)) line += ' ';
    line += token.text;
    previous = token;
  }
  return line;
}

}  // namespace stepdb::express
