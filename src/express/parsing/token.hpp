#pragma once

#include <cstdint>
#include <string_view>

#include "express/schema.hpp"

namespace stepdb::express {

/// The names of built-in functions, and the words that the 2004 edition added in the middle of
/// declarations, are plain names here: schemas of 1994 use some of them for attributes.
enum class TokenKind : std::uint8_t {
  // clang-format off
  end_of_text, invalid, name, integer_literal, real_literal, string_literal, encoded_literal,
  binary_literal, instance_literal,

  semicolon, colon, comma, dot, backslash, bar, question_mark, left_paren, right_paren,
  left_bracket, right_bracket, left_brace, right_brace, assign, drawn_from, plus, minus, star,
  slash, power, combine, equal, not_equal, less, less_equal, greater, greater_equal, same, not_same,

  abstract, aggregate, alias, and_, andor, array, as, bag, begin, binary, boolean, by, case_,
  constant, const_e, derive, div, else_, end, end_alias, end_case, end_constant, end_entity,
  end_function, end_if, end_local, end_procedure, end_repeat, end_rule, end_schema,
  end_subtype_constraint, end_type, entity, enumeration, escape, false_, fixed, for_, from,
  function, generic, generic_entity, if_, in, integer, inverse, like, list, local, logical, mod,
  not_, number, of, oneof, optional, or_, otherwise, pi, procedure, query, real, reference, repeat,
  return_, rule, schema, select, self, set, skip, string, subtype, subtype_constraint, supertype,
  then, to, true_, type, unique, unknown, until, use, var, where, while_, xor_,
  // clang-format on
};

constexpr TokenKind first_keyword = TokenKind::abstract;
constexpr Symbol keyword_count =
    static_cast<Symbol>(TokenKind::xor_) - static_cast<Symbol>(first_keyword) + 1;

/// How punctuation or a keyword is written, in lower case; for the other kinds, what they are.
std::string_view spelling_of(TokenKind kind);

struct Token {
  TokenKind kind = TokenKind::end_of_text;
  Symbol symbol = 0;  ///< Of a name.
  std::string_view text;
};

}  // namespace stepdb::express
