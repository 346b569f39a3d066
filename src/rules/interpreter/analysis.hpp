#pragma once

#include <optional>
#include <vector>

#include "express/syntax.hpp"
#include "express/syntax_walk.hpp"

// Questions about syntax trees.

namespace stepdb::rules {

inline bool is_builtin(const express::Expression& expression, express::Builtin builtin) {
  return expression.kind == express::ExpressionKind::builtin && expression.builtin == builtin;
}
inline bool is_operation(const express::Expression& expression, express::Operator op) {
  return expression.kind == express::ExpressionKind::operation && expression.op == op;
}
inline bool is_variable(const express::Expression& expression, const express::Variable* variable) {
  return expression.kind == express::ExpressionKind::variable && expression.variable == variable;
}
/// One of = <> < <= > >=.
bool is_comparison(const express::Expression& expression);

/// A simple literal, or an initializer of such.
bool is_literal(const express::Expression& expression);
bool mentions(const express::Expression& expression, const express::Variable* variable);
/// It calls no nested algorithm and reads no variable of an enclosing one.
bool is_pure(const express::Expression& expression);
/// It is pure, and reads neither SELF nor any variable but `variable` and its own queries'.
bool depends_only_on(const express::Expression& expression, const express::Variable* variable);

/// The variable under the qualifiers of an assignment's target; null if there is none.
const express::Expression* root_of(const express::Expression& target);
/// Whether a statement might assign to a parameter.
bool changes_parameters(const express::Algorithm& algorithm);

/// What a statement's effect depends on, and what it changes.
struct Footprint {
  std::vector<std::uint32_t> slots;  ///< Of the variables that it uses; the changed ones first.
  std::size_t changed = 0;
};
/// Nothing if it might return, call a procedure, or reach beyond its frame's variables.
std::optional<Footprint> footprint_of(const express::Statement& statement);

/// The operands of a chain of ANDs, in order.
std::vector<const express::Expression*> conjuncts_of(const express::Expression& condition);

/// The one operand on whose type alone a condition depends, as `'A' IN TYPEOF(x.y)` does on that
/// of `x.y`. Null if there is none.
const express::Expression* typed_operand_of(const express::Expression& condition);

/// `SIZEOF(QUERY(...)) op limit`, however it is turned.
struct CountTest {
  const express::Expression* query = nullptr;
  express::Operator op = express::Operator::equal;
  std::int64_t limit = 0;
};
std::optional<CountTest> as_count_test(const express::Expression& condition);

}  // namespace stepdb::rules
