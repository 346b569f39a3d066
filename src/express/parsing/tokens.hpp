#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "base/arena.hpp"
#include "express/parsing/lexer.hpp"
#include "express/problems.hpp"

namespace stepdb::express {

/// Thrown by the parser, and caught wherever it can find its footing again.
struct SyntaxError : std::exception {
  explicit SyntaxError(Flaw cause) : flaw(std::move(cause)) {}

  Flaw flaw;
};

/// The parser's place in a text, and the memory for what it makes.
class Tokens {
 public:
  Tokens(const std::string& text, SymbolTable& symbols, Arena& arena);

  const Token& current() const { return current_; }
  TokenKind kind() const { return current_.kind; }
  bool at(TokenKind kind) const { return current_.kind == kind; }
  bool at_any(std::initializer_list<TokenKind> kinds) const;
  /// The kind of the token after the current one.
  TokenKind peek() const { return Lexer(lexer_).next().kind; }

  Token take();
  bool accept(TokenKind kind);
  /// Takes a word that is a keyword only here.
  bool accept_word(std::string_view word);
  Token expect(TokenKind kind);
  [[noreturn]] void fail_expecting(std::string_view what) const;

  /// Moves on to one of these keywords, or to the end, unless it is at one.
  void skip_to(std::initializer_list<TokenKind> keywords);
  void return_to(const char* position);

  /// Where the current token starts, and the text from such a place to the last token taken.
  const char* position() const { return current_.text.data(); }
  std::string_view since(const char* start) const { return {start, std::max(start, taken_end_)}; }

  std::string_view lower_case(const Token& name) const { return symbols_.name_of(name.symbol); }
  Arena& arena() { return arena_; }

  /// Held by each production that can contain itself, to bound the parser's recursion.
  class Nesting {
   public:
    explicit Nesting(Tokens& tokens);
    ~Nesting() { --tokens_.depth_; }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

   private:
    Tokens& tokens_;
  };

 private:
  Lexer lexer_;
  SymbolTable& symbols_;
  Arena& arena_;
  Token current_;
  const char* taken_end_;
  int depth_ = 0;
};

}  // namespace stepdb::express
