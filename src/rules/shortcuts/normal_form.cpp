#include "rules/shortcuts/normal_form.hpp"

#include "rules/interpreter/analysis.hpp"

namespace stepdb::rules {
namespace {

using express::Builtin;
using express::Expression;
using express::ExpressionKind;
using express::Statement;
using express::StatementKind;
using express::Variable;

bool is_integer(const Expression& expression, std::int64_t integer) {
  return expression.kind == ExpressionKind::integer && expression.integer == integer;
}

/// The `v` of `SIZEOF(v)` or `HIINDEX(v)`, where those are the same.
const Variable* measured_variable(const Expression& size) {
  if (!is_builtin(size, Builtin::sizeof_) && !is_builtin(size, Builtin::hiindex)) return nullptr;
  const Expression& named = size.operand(0);
  if (named.kind != ExpressionKind::variable || named.variable->type == nullptr) return nullptr;
  const express::TypeKind kind = express::underlying(*named.variable->type).kind;
  return kind >= express::TypeKind::list && kind <= express::TypeKind::bag ? named.variable
                                                                           : nullptr;
}

/// `IF SIZEOF(v) > 0 THEN` around nothing but a loop through `v`.
bool is_idle_guard(const Statement& choice) {
  const Expression& condition = *choice.value;
  if (!choice.otherwise.empty() || choice.body.size() != 1 || choice.body[0]->loop == nullptr ||
      !is_operation(condition, express::Operator::greater) ||
      !is_integer(condition.operand(1), 0)) {
    return false;
  }
  const Variable* counted = counted_variable(*choice.body[0]->loop);
  return counted != nullptr && counted == measured_variable(condition.operand(0));
}

void append_normal_form(Statements& statements, express::Block block) {
  for (const Statement* statement : block) {
    const bool is_choice = statement->kind == StatementKind::if_;
    if (statement->kind == StatementKind::block || (is_choice && is_idle_guard(*statement))) {
      append_normal_form(statements, statement->body);
      continue;
    }
    statements.push_back(*statement);
    if (is_choice && !statement->body.empty() &&
        statement->body.back()->kind == StatementKind::return_) {
      statements.back().otherwise = {};
      append_normal_form(statements, statement->otherwise);
    }
  }
}

}  // namespace

Statements normal_form(express::Block block) {
  Statements statements;
  append_normal_form(statements, block);
  return statements;
}

NormalBody normal_form(const express::Algorithm& function) {
  NormalBody body{.statements = normal_form(function.body)};
  for (const Variable* local : function.locals) {
    if (local->initializer == nullptr) continue;
    if (is_literal(*local->initializer)) {
      body.literals[local] = local->initializer;
    } else {
      body.initial_values.emplace_back(local, local->initializer);
    }
  }
  auto first = body.statements.begin();
  for (; first != body.statements.end() && body.initial_values.empty(); ++first) {
    if (first->kind != StatementKind::assignment || !is_literal(*first->value) ||
        first->target->kind != ExpressionKind::variable ||
        first->target->variable->slot < function.parameters.size()) {
      break;
    }
    body.literals[first->target->variable] = first->value;
  }
  body.statements.erase(body.statements.begin(), first);
  return body;
}

const Variable* counted_variable(const express::Loop& loop) {
  if (loop.variable == nullptr || loop.while_ != nullptr || loop.until != nullptr ||
      (loop.by != nullptr && !is_integer(*loop.by, 1))) {
    return nullptr;
  }
  const Variable* counted = measured_variable(*loop.to);
  const bool starts_at_one =
      is_integer(*loop.from, 1) ||
      (is_builtin(*loop.from, Builtin::loindex) && is_variable(loop.from->operand(0), counted));
  return starts_at_one ? counted : nullptr;
}

}  // namespace stepdb::rules
