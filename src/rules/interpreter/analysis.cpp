#include "rules/interpreter/analysis.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace stepdb::rules {
namespace {

using express::Algorithm;
using express::Builtin;
using express::Expression;
using express::ExpressionKind;
using express::Operator;
using express::Statement;
using express::StatementKind;
using express::Variable;

bool reaches_outside(const Expression& part) {
  return part.kind == ExpressionKind::outer_variable ||
         (part.kind == ExpressionKind::call && part.algorithm->parent != nullptr);
}

/// Whether a function looks at a parameter only through TYPEOF and EXISTS.
bool reads_only_type_of(const Algorithm& function, const Variable* parameter) {
  int other_uses = 0;
  const bool is_impure = has_part(function, [&](const Expression& part) {
    if (is_variable(part, parameter)) ++other_uses;
    if ((is_builtin(part, Builtin::typeof_) || is_builtin(part, Builtin::exists)) &&
        is_variable(part.operand(0), parameter)) {
      --other_uses;
    }
    return reaches_outside(part);
  });
  return !is_impure && other_uses == 0;
}

/// The place of the only operand that is no literal.
std::optional<std::size_t> varying_place(const Expression& expression) {
  std::optional<std::size_t> found;
  for (std::size_t place = 0; place < expression.operands.size(); ++place) {
    if (is_literal(expression.operand(place))) continue;
    if (found) return std::nullopt;
    found = place;
  }
  return found;
}

/// An ARRAY that is declared in place has bounds that may read other variables.
bool has_array(const express::Type* type) {
  return type != nullptr && (type->kind == express::TypeKind::array || has_array(type->element));
}

Operator mirrored(Operator op) {
  if (op == Operator::less) return Operator::greater;
  if (op == Operator::greater) return Operator::less;
  if (op == Operator::less_equal) return Operator::greater_equal;
  return op == Operator::greater_equal ? Operator::less_equal : op;
}

}  // namespace

bool is_comparison(const Expression& expression) {
  return expression.kind == ExpressionKind::operation && expression.op >= Operator::equal &&
         expression.op <= Operator::greater_equal;
}

bool is_literal(const Expression& expression) {
  if (expression.kind == ExpressionKind::aggregate) {
    return std::all_of(expression.operands.begin(), expression.operands.end(),
                       [](const Expression* element) {
                         return element->kind != ExpressionKind::aggregate && is_literal(*element);
                       });
  }
  return expression.kind >= ExpressionKind::indeterminate &&
         expression.kind <= ExpressionKind::enumeration;
}

bool mentions(const Expression& expression, const Variable* variable) {
  return has_part(expression, [&](const Expression& part) { return is_variable(part, variable); });
}

bool is_pure(const Expression& expression) {
  return !has_part(expression, reaches_outside);
}

bool depends_only_on(const Expression& expression, const Variable* variable) {
  std::vector<const Variable*> allowed = {variable};
  return !has_part(expression, [&](const Expression& part) {
    if (part.kind == ExpressionKind::query) allowed.push_back(part.variable);
    if (part.kind != ExpressionKind::variable) {
      return part.kind == ExpressionKind::self || reaches_outside(part);
    }
    return std::find(allowed.begin(), allowed.end(), part.variable) == allowed.end();
  });
}

const Expression* root_of(const Expression& target) {
  switch (target.kind) {
    case ExpressionKind::variable:
    case ExpressionKind::outer_variable:
      return &target;
    case ExpressionKind::attribute:
    case ExpressionKind::group:
    case ExpressionKind::index:
    case ExpressionKind::slice:
      return root_of(target.operand(0));
    default:
      return nullptr;
  }
}

bool changes_parameters(const Algorithm& algorithm) {
  return has_part(algorithm, reaches_outside) ||
         has_statement(algorithm.body, [&](const Statement& statement) {
           const Expression* root = statement.target ? root_of(*statement.target) : nullptr;
           return statement.kind == StatementKind::call ||
                  (root != nullptr && root->variable->slot < algorithm.parameters.size());
         });
}

std::optional<Footprint> footprint_of(const Statement& statement) {
  std::set<std::uint32_t> own;
  std::set<std::uint32_t> used;
  std::set<std::uint32_t> changed;
  const auto is_unfit_part = [&](const Expression& part) {
    if (part.kind == ExpressionKind::query) own.insert(part.variable->slot);
    if (part.kind == ExpressionKind::variable) used.insert(part.variable->slot);
    return reaches_outside(part);
  };
  const auto is_unfit = [&](const Statement& part) {
    if (part.loop != nullptr && part.loop->variable != nullptr)
      own.insert(part.loop->variable->slot);
    if (const Expression* root = part.target != nullptr ? root_of(*part.target) : nullptr) {
      changed.insert(root->variable->slot);
      if (has_array(root->variable->type)) return true;
    }
    for (const Expression* expression : expressions_of(part)) {
      if (has_part(*expression, is_unfit_part)) return true;
    }
    return part.kind == StatementKind::return_ || part.kind == StatementKind::call ||
           part.kind == StatementKind::alias;
  };
  if (has_statement(std::array{&statement}, is_unfit)) return std::nullopt;
  Footprint footprint{{changed.begin(), changed.end()}, changed.size()};
  for (const std::uint32_t slot : used) {
    if (!own.contains(slot) && !changed.contains(slot)) footprint.slots.push_back(slot);
  }
  return footprint;
}

std::vector<const Expression*> conjuncts_of(const Expression& condition) {
  if (!is_operation(condition, Operator::and_)) return {&condition};
  std::vector<const Expression*> all = conjuncts_of(condition.operand(0));
  for (const Expression* conjunct : conjuncts_of(condition.operand(1))) all.push_back(conjunct);
  return all;
}

const Expression* typed_operand_of(const Expression& condition) {
  if (is_builtin(condition, Builtin::typeof_)) return &condition.operand(0);
  const bool is_call = condition.kind == ExpressionKind::call && !reaches_outside(condition);
  if (!is_call && !is_comparison(condition) && !is_operation(condition, Operator::in) &&
      !is_operation(condition, Operator::multiply) && !is_builtin(condition, Builtin::sizeof_)) {
    return nullptr;
  }
  const std::optional<std::size_t> place = varying_place(condition);
  if (!place) return nullptr;
  if (is_call &&
      reads_only_type_of(*condition.algorithm, condition.algorithm->parameters[*place])) {
    return &condition.operand(*place);
  }
  return typed_operand_of(condition.operand(*place));
}

std::optional<CountTest> as_count_test(const Expression& condition) {
  if (!is_comparison(condition)) return std::nullopt;
  const bool is_turned = condition.operand(0).kind == ExpressionKind::integer;
  const Expression& size = condition.operand(is_turned ? 1 : 0);
  const Expression& limit = condition.operand(is_turned ? 0 : 1);
  if (limit.kind != ExpressionKind::integer || !is_builtin(size, Builtin::sizeof_) ||
      size.operand(0).kind != ExpressionKind::query) {
    return std::nullopt;
  }
  return CountTest{&size.operand(0), is_turned ? mirrored(condition.op) : condition.op,
                   limit.integer};
}

}  // namespace stepdb::rules
