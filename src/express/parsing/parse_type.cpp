#include <optional>

#include "express/parsing/parser.hpp"

namespace stepdb::express {
namespace {

std::optional<TypeKind> kind_started_by(TokenKind token) {
  // clang-format off
  switch (token) {
    case TokenKind::name: return TypeKind::defined;
    case TokenKind::integer: return TypeKind::integer;
    case TokenKind::real: return TypeKind::real;
    case TokenKind::number: return TypeKind::number;
    case TokenKind::boolean: return TypeKind::boolean;
    case TokenKind::logical: return TypeKind::logical;
    case TokenKind::string: return TypeKind::string;
    case TokenKind::binary: return TypeKind::binary;
    case TokenKind::array: return TypeKind::array;
    case TokenKind::list: return TypeKind::list;
    case TokenKind::set: return TypeKind::set;
    case TokenKind::bag: return TypeKind::bag;
    case TokenKind::aggregate: return TypeKind::aggregate;
    case TokenKind::generic: return TypeKind::generic;
    case TokenKind::generic_entity: return TypeKind::generic_entity;
    default: return std::nullopt;
  }
  // clang-format on
}

Bound parse_bound(Tokens& tokens) {
  const Expression& bound = parse_expression(tokens);
  if (bound.kind == ExpressionKind::indeterminate) return {};
  if (bound.kind == ExpressionKind::integer) return {bound.integer};
  if (bound.kind == ExpressionKind::unary && bound.op == Operator::negate &&
      bound.operand(0).kind == ExpressionKind::integer) {
    return {-bound.operand(0).integer};
  }
  return {std::nullopt, &bound};
}

void parse_width_spec(Tokens& tokens, Type& type) {
  if (!tokens.accept(TokenKind::left_paren)) return;
  type.width = parse_bound(tokens);
  tokens.expect(TokenKind::right_paren);
  type.is_fixed = type.kind != TypeKind::real && tokens.accept(TokenKind::fixed);
}

/// Labels only tie generic types together for a type checker, so they are not kept.
void parse_type_label(Tokens& tokens) {
  if (tokens.accept(TokenKind::colon)) tokens.expect(TokenKind::name);
}

void parse_aggregation_type(Tokens& tokens, Type& type) {
  if (type.kind == TypeKind::aggregate) {
    parse_type_label(tokens);
  } else if (tokens.accept(TokenKind::left_bracket)) {
    type.lower = parse_bound(tokens);
    tokens.expect(TokenKind::colon);
    type.upper = parse_bound(tokens);
    tokens.expect(TokenKind::right_bracket);
  } else if (type.kind != TypeKind::array) {
    type.lower.constant = 0;
  }
  tokens.expect(TokenKind::of);
  type.has_optional_elements = type.kind == TypeKind::array && tokens.accept(TokenKind::optional);
  type.has_unique_elements = (type.kind == TypeKind::array || type.kind == TypeKind::list) &&
                             tokens.accept(TokenKind::unique);
  type.element = &parse_type(tokens);
}

}  // namespace

Type& parse_type(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  const std::optional<TypeKind> kind = kind_started_by(tokens.kind());
  if (!kind) tokens.fail_expecting("a type");
  const char* start = tokens.take().text.data();
  auto& type = create<Type>(tokens.arena());
  type.kind = *kind;
  if (is_aggregate(type.kind)) {
    parse_aggregation_type(tokens, type);
  } else if (kind == TypeKind::string || kind == TypeKind::binary || kind == TypeKind::real) {
    parse_width_spec(tokens, type);
  } else if (kind == TypeKind::generic || kind == TypeKind::generic_entity) {
    parse_type_label(tokens);
  }
  type.source = tokens.since(start);
  return type;
}

}  // namespace stepdb::express
