#include "express/parsing/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace stepdb::express {
namespace {

std::string describe(TokenKind kind) {
  if (kind >= first_keyword) return to_upper(spelling_of(kind));
  if (kind >= TokenKind::semicolon) return fmt::format("'{}'", spelling_of(kind));
  return std::string(spelling_of(kind));
}

std::string describe(const Token& token) {
  if (token.kind == TokenKind::end_of_text || token.kind >= first_keyword) {
    return describe(token.kind);
  }
  if (token.kind == TokenKind::string_literal) return "the string " + abbreviated(token.text, 40);
  if (token.text.starts_with("(*")) return "a remark that never ends";
  if (token.text == "'" || token.text == "\"") return "a string that never ends";
  return fmt::format("'{}'", abbreviated(token.text, 40));
}

}  // namespace

Tokens::Tokens(const std::string& text, SymbolTable& symbols, Arena& arena)
    : lexer_(text, symbols),
      symbols_(symbols),
      arena_(arena),
      current_(lexer_.next()),
      taken_end_(text.data()) {}

bool Tokens::at_any(std::initializer_list<TokenKind> kinds) const {
  return std::find(kinds.begin(), kinds.end(), current_.kind) != kinds.end();
}

Token Tokens::take() {
  const Token taken = current_;
  taken_end_ = taken.text.data() + taken.text.size();
  current_ = lexer_.next();
  return taken;
}

bool Tokens::accept(TokenKind kind) {
  if (!at(kind)) return false;
  take();
  return true;
}

bool Tokens::accept_word(std::string_view word) {
  return at(TokenKind::name) && lower_case(current_) == word && accept(TokenKind::name);
}

Token Tokens::expect(TokenKind kind) {
  if (!at(kind)) fail_expecting(describe(kind));
  return take();
}

void Tokens::fail_expecting(std::string_view what) const {
  throw SyntaxError({Problem::syntax, current_.text,
                     fmt::format("expected {}, found {}", what, describe(current_))});
}

void Tokens::skip_to(std::initializer_list<TokenKind> keywords) {
  if (!at_any(keywords)) current_ = lexer_.next_among(keywords);
}

void Tokens::return_to(const char* position) {
  lexer_.move_to(position);
  current_ = lexer_.next();
}

Tokens::Nesting::Nesting(Tokens& tokens) : tokens_(tokens) {
  if (tokens.depth_ == max_nesting) {
    throw SyntaxError({Problem::too_deep, tokens.current_.text,
                       fmt::format("nested deeper than the limit of {} levels", max_nesting)});
  }
  ++tokens.depth_;
}

}  // namespace stepdb::express
