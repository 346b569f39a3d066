#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "express/parsing/token.hpp"
#include "express/resolving/symbols.hpp"

namespace stepdb::express {

/// A file's bytes as the lexer wants them: UTF-8, with no line that ends in a bare carriage return.
std::string text_of_file(std::string_view bytes);

/// Splits UTF-8 text into tokens. It never fails: what is no token comes out as `invalid`.
class Lexer {
 public:
  /// The lexer relies on the null character that ends a std::string, and keeps a view of the text.
  Lexer(const std::string& text, SymbolTable& symbols);

  Token next();

  /// The next of at most 12 keywords of three letters or more, or the end of the text. Many times
  /// as quick as next().
  Token next_among(std::initializer_list<TokenKind> keywords);

  /// Goes back, or on, to the start of a token.
  void move_to(const char* position) { position_ = position; }

 private:
  /// Stops at a token, or at a remark that never ends.
  void skip_space();
  bool skip_embedded_remark();
  void skip_digits();

  Token word();
  TokenKind number();
  TokenKind quoted(char quote, TokenKind kind);
  TokenKind punctuation();
  bool accept(std::string_view rest);

  const char* position_;
  const char* end_;
  SymbolTable& symbols_;
};

}  // namespace stepdb::express
