#include <charconv>
#include <numbers>
#include <optional>

#include "base/text.hpp"
#include "express/parsing/parser.hpp"

namespace stepdb::express {
namespace {

using Operands = std::span<const Expression* const>;

/// How tightly a binary operator binds, the loosest first.
enum class Precedence : std::uint8_t { relation, sum, product, power, factor };

struct BinaryOperator {
  Operator op;
  Precedence precedence;
};

std::optional<BinaryOperator> binary_operator(TokenKind kind) {
  // clang-format off
  switch (kind) {
    case TokenKind::equal: return {{Operator::equal, Precedence::relation}};
    case TokenKind::not_equal: return {{Operator::not_equal, Precedence::relation}};
    case TokenKind::less: return {{Operator::less, Precedence::relation}};
    case TokenKind::less_equal: return {{Operator::less_equal, Precedence::relation}};
    case TokenKind::greater: return {{Operator::greater, Precedence::relation}};
    case TokenKind::greater_equal: return {{Operator::greater_equal, Precedence::relation}};
    case TokenKind::same: return {{Operator::same, Precedence::relation}};
    case TokenKind::not_same: return {{Operator::not_same, Precedence::relation}};
    case TokenKind::in: return {{Operator::in, Precedence::relation}};
    case TokenKind::like: return {{Operator::like, Precedence::relation}};
    case TokenKind::plus: return {{Operator::add, Precedence::sum}};
    case TokenKind::minus: return {{Operator::subtract, Precedence::sum}};
    case TokenKind::or_: return {{Operator::or_, Precedence::sum}};
    case TokenKind::xor_: return {{Operator::xor_, Precedence::sum}};
    case TokenKind::star: return {{Operator::multiply, Precedence::product}};
    case TokenKind::slash: return {{Operator::divide, Precedence::product}};
    case TokenKind::div: return {{Operator::div, Precedence::product}};
    case TokenKind::mod: return {{Operator::mod, Precedence::product}};
    case TokenKind::and_: return {{Operator::and_, Precedence::product}};
    case TokenKind::combine: return {{Operator::combine, Precedence::product}};
    case TokenKind::power: return {{Operator::power, Precedence::power}};
    default: return std::nullopt;
  }
  // clang-format on
}

/// A node for the text from `start` to the last token taken.
Expression& node(Tokens& tokens, ExpressionKind kind, const char* start, Operands operands) {
  auto& expression = create<Expression>(tokens.arena());
  expression.kind = kind;
  expression.source = tokens.since(start);
  if (!operands.empty()) expression.operands = tokens.arena().copy(operands);
  return expression;
}

Expression& node(Tokens& tokens, ExpressionKind kind, const char* start,
                 std::initializer_list<const Expression*> operands = {}) {
  return node(tokens, kind, start, Operands(operands.begin(), operands.size()));
}

/// A node for the current token, which is taken.
Expression& leaf(Tokens& tokens, ExpressionKind kind) {
  return node(tokens, kind, tokens.take().text.data());
}

Expression& named(Expression& expression, const Tokens& tokens, const Token& name) {
  expression.symbol = name.symbol;
  expression.text = tokens.lower_case(name);
  return expression;
}

template <typename Number>
Number number_value(std::string_view digits) {
  Number number{};
  if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ec != std::errc{}) {
    throw SyntaxError({Problem::syntax, digits, "this number is out of range"});
  }
  return number;
}

std::string_view encoded_value(Tokens& tokens, std::string_view literal) {
  constexpr std::size_t width = 8;
  std::string text;
  for (std::size_t at = 1; at + 1 < literal.size(); at += width) {
    const std::string_view digits = literal.substr(at, width);
    std::uint32_t code = 0;
    const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr;
    if (end - digits.data() != width) {
      throw SyntaxError({Problem::syntax, literal,
                         "a string in double quotes needs eight hexadecimal digits a character; "
                         "plain text goes in apostrophes"});
    }
    append_utf8(text, code);
  }
  return tokens.arena().copy(text);
}

const Expression& parse_literal(Tokens& tokens) {
  const Token token = tokens.current();
  const auto integer = [&](ExpressionKind kind, std::string_view digits) -> const Expression& {
    Expression& literal = leaf(tokens, kind);
    literal.integer = number_value<std::int64_t>(digits);
    return literal;
  };
  const auto real = [&](double value) -> const Expression& {
    Expression& literal = leaf(tokens, ExpressionKind::real);
    literal.real = value;
    return literal;
  };
  const auto logical = [&](Logical value) -> const Expression& {
    Expression& literal = leaf(tokens, ExpressionKind::logical);
    literal.logical = value;
    return literal;
  };
  const auto text = [&](ExpressionKind kind, std::string_view value) -> const Expression& {
    Expression& literal = leaf(tokens, kind);
    literal.text = value;
    return literal;
  };
  // clang-format off
  switch (token.kind) {
    case TokenKind::question_mark: return leaf(tokens, ExpressionKind::indeterminate);
    case TokenKind::integer_literal: return integer(ExpressionKind::integer, token.text);
    case TokenKind::instance_literal: return integer(ExpressionKind::instance, token.text.substr(1));
    case TokenKind::real_literal: return real(number_value<double>(token.text));
    case TokenKind::pi: return real(std::numbers::pi);
    case TokenKind::const_e: return real(std::numbers::e);
    case TokenKind::true_: return logical(Logical::true_);
    case TokenKind::false_: return logical(Logical::false_);
    case TokenKind::unknown: return logical(Logical::unknown);
    case TokenKind::binary_literal: return text(ExpressionKind::binary, token.text.substr(1));
    case TokenKind::string_literal:
      return text(ExpressionKind::string, string_value(tokens, token));
    case TokenKind::encoded_literal:
      return text(ExpressionKind::string, encoded_value(tokens, token.text));
    default: tokens.fail_expecting("an expression");
  }
  // clang-format on
}

const Expression& parse_operation(Tokens& tokens, Precedence loosest);

const Expression& parse_simple_expression(Tokens& tokens) {
  return parse_operation(tokens, Precedence::sum);
}

const Expression& parse_element(Tokens& tokens) {
  const char* start = tokens.position();
  const Expression& element = parse_expression(tokens);
  if (!tokens.accept(TokenKind::colon)) return element;
  const Expression& count = parse_expression(tokens);
  return node(tokens, ExpressionKind::repetition, start, {&element, &count});
}

/// Any number of items between commas, from the opening bracket to `close`.
std::vector<const Expression*> parse_list(Tokens& tokens, TokenKind close,
                                          const Expression& (*parse_item)(Tokens&)) {
  std::vector<const Expression*> items;
  tokens.take();
  if (tokens.accept(close)) return items;
  do {
    items.push_back(&parse_item(tokens));
  } while (tokens.accept(TokenKind::comma));
  tokens.expect(close);
  return items;
}

const Expression& parse_aggregate_initializer(Tokens& tokens) {
  const char* start = tokens.position();
  const auto elements = parse_list(tokens, TokenKind::right_bracket, parse_element);
  return node(tokens, ExpressionKind::aggregate, start, elements);
}

Operator parse_interval_op(Tokens& tokens) {
  if (tokens.accept(TokenKind::less)) return Operator::less;
  if (tokens.accept(TokenKind::less_equal)) return Operator::less_equal;
  tokens.fail_expecting("'<' or '<='");
}

const Expression& parse_interval(Tokens& tokens) {
  const char* start = tokens.take().text.data();
  const Expression& low = parse_simple_expression(tokens);
  const Operator lower_op = parse_interval_op(tokens);
  const Expression& item = parse_simple_expression(tokens);
  const Operator upper_op = parse_interval_op(tokens);
  const Expression& high = parse_simple_expression(tokens);
  tokens.expect(TokenKind::right_brace);
  Expression& interval = node(tokens, ExpressionKind::interval, start, {&low, &item, &high});
  interval.op = lower_op;
  interval.upper_op = upper_op;
  return interval;
}

const Expression& parse_query_expression(Tokens& tokens) {
  const char* start = tokens.take().text.data();
  tokens.expect(TokenKind::left_paren);
  const Variable& variable = parse_variable(tokens);
  tokens.expect(TokenKind::drawn_from);
  const Expression& source = parse_simple_expression(tokens);
  tokens.expect(TokenKind::bar);
  const Expression& condition = parse_expression(tokens);
  tokens.expect(TokenKind::right_paren);
  Expression& query = node(tokens, ExpressionKind::query, start, {&source, &condition});
  query.variable = &variable;
  return query;
}

/// A bare name is a `name`. One with parentheses is a `call` until it is resolved.
const Expression& parse_name(Tokens& tokens) {
  const Token name = tokens.expect(TokenKind::name);
  if (!tokens.at(TokenKind::left_paren)) {
    return named(node(tokens, ExpressionKind::name, name.text.data()), tokens, name);
  }
  const auto arguments = parse_list(tokens, TokenKind::right_paren, parse_expression);
  return named(node(tokens, ExpressionKind::call, name.text.data(), arguments), tokens, name);
}

const Expression& parse_index_qualifier(Tokens& tokens, const char* start,
                                        const Expression& object) {
  tokens.take();
  const Expression& first = parse_expression(tokens);
  const Expression* last = tokens.accept(TokenKind::colon) ? &parse_expression(tokens) : nullptr;
  tokens.expect(TokenKind::right_bracket);
  if (last == nullptr) return node(tokens, ExpressionKind::index, start, {&object, &first});
  return node(tokens, ExpressionKind::slice, start, {&object, &first, last});
}

const Expression& parse_qualifiers(Tokens& tokens, const char* start, const Expression& primary) {
  const Expression* object = &primary;
  while (true) {
    if (tokens.at(TokenKind::left_bracket)) {
      object = &parse_index_qualifier(tokens, start, *object);
    } else if (tokens.at(TokenKind::dot) || tokens.at(TokenKind::backslash)) {
      const ExpressionKind kind =
          tokens.take().kind == TokenKind::dot ? ExpressionKind::attribute : ExpressionKind::group;
      const Token name = tokens.expect(TokenKind::name);
      object = &named(node(tokens, kind, start, {object}), tokens, name);
    } else {
      return *object;
    }
  }
}

const Expression& parse_primary(Tokens& tokens) {
  switch (tokens.kind()) {
    case TokenKind::name:
      return parse_name(tokens);
    case TokenKind::self:
      return leaf(tokens, ExpressionKind::self);
    case TokenKind::left_bracket:
      return parse_aggregate_initializer(tokens);
    case TokenKind::left_brace:
      return parse_interval(tokens);
    case TokenKind::query:
      return parse_query_expression(tokens);
    case TokenKind::left_paren: {
      tokens.take();
      const Expression& inner = parse_expression(tokens);
      tokens.expect(TokenKind::right_paren);
      return inner;
    }
    default:
      return parse_literal(tokens);
  }
}

/// More lenient than the grammar, as published schemas need: any factor takes qualifiers, and any
/// takes a sign or NOT.
const Expression& parse_simple_factor(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  const char* start = tokens.position();
  Operator op = Operator::identity;
  if (tokens.at(TokenKind::not_)) {
    op = Operator::not_;
  } else if (tokens.at(TokenKind::minus)) {
    op = Operator::negate;
  } else if (!tokens.at(TokenKind::plus)) {
    return parse_qualifiers(tokens, start, parse_primary(tokens));
  }
  tokens.take();
  const Expression& operand = parse_simple_factor(tokens);
  Expression& unary = node(tokens, ExpressionKind::unary, start, {&operand});
  unary.op = op;
  return unary;
}

/// Schemas spell type names as 'SCHEMA.' + 'NAME', which is one literal from here on. Longer text
/// is left to the evaluator, since folding a long chain would copy it over and over.
bool is_foldable(Operator op, const Expression& left, const Expression& right) {
  constexpr std::size_t longest_folded = 1024;
  return op == Operator::add && left.kind == ExpressionKind::string &&
         right.kind == ExpressionKind::string && left.text.size() < longest_folded;
}

const Expression& combine(Tokens& tokens, const char* start, Operator op, const Expression& left,
                          const Expression& right) {
  if (is_foldable(op, left, right)) {
    edit(left).text = tokens.arena().copy(std::string(left.text).append(right.text));
    edit(left).source = tokens.since(start);
    return left;
  }
  Expression& operation = node(tokens, ExpressionKind::operation, start, {&left, &right});
  operation.op = op;
  return operation;
}

/// The productions expression, simple_expression, term and factor, by precedence climbing.
const Expression& parse_operation(Tokens& tokens, Precedence loosest) {
  const char* start = tokens.position();
  const Expression* left = &parse_simple_factor(tokens);
  Precedence tightest = Precedence::power;
  for (auto next = binary_operator(tokens.kind());
       next && next->precedence >= loosest && next->precedence <= tightest;
       next = binary_operator(tokens.kind())) {
    tokens.take();
    const auto tighter = static_cast<Precedence>(static_cast<int>(next->precedence) + 1);
    const Expression& right = parse_operation(tokens, tighter);
    left = &combine(tokens, start, next->op, *left, right);
    // Neither comparisons nor powers chain.
    if (next->precedence == Precedence::relation) break;
    tightest = std::min(next->precedence, Precedence::product);
  }
  return *left;
}

}  // namespace

const Expression& parse_expression(Tokens& tokens) {
  return parse_operation(tokens, Precedence::relation);
}

const Expression& parse_reference(Tokens& tokens) {
  const char* start = tokens.position();
  return parse_qualifiers(tokens, start, parse_name(tokens));
}

std::string_view string_value(Tokens& tokens, const Token& literal) {
  const std::string_view quoted = literal.text.substr(1, literal.text.size() - 2);
  if (quoted.find('\'') == std::string_view::npos) return quoted;
  std::string text;
  for (std::size_t at = 0; at < quoted.size(); at += quoted[at] == '\'' ? 2 : 1) text += quoted[at];
  return tokens.arena().copy(text);
}

}  // namespace stepdb::express
