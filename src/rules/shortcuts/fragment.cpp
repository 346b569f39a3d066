#include "rules/shortcuts/fragment.hpp"

#include <algorithm>

#include "rules/interpreter/compiler.hpp"

namespace stepdb::rules {

Fragment::Fragment(Program& program, const graph::Term& term,
                   std::span<const graph::Term* const> inputs)
    : program_(program), input_count_(inputs.size()) {
  while (variables_.size() < input_count_) add_variable();
  Renamed renamed;
  root_ = expression_of(term, inputs, renamed);
}

Value Fragment::operator()(std::span<const Value> values) {
  if (root_->kind == express::ExpressionKind::variable) return values[root_->variable->slot];
  if (!code_.term) {
    Compiler compiler(program_, static_cast<std::uint32_t>(variables_.size()));
    code_ = compiler.finish(compiler.term(*root_));
  }
  return code_.run(program_.runtime(), {}, values.first(input_count_));
}

const express::Variable* Fragment::add_variable() {
  const auto slot = static_cast<std::uint32_t>(variables_.size());
  return &variables_.emplace_back(express::Variable{.slot = slot});
}

const express::Expression* Fragment::expression_of(const graph::Term& term,
                                                   std::span<const graph::Term* const> inputs,
                                                   Renamed& renamed) {
  express::Expression& expression = expressions_.emplace_back();
  const auto input = std::ranges::find(inputs, &term);
  if (input != inputs.end() || term.kind == graph::Term::Kind::bound) {
    expression.kind = express::ExpressionKind::variable;
    expression.variable =
        input != inputs.end() ? &variables_[input - inputs.begin()] : renamed.at(term.variable);
    return &expression;
  }
  expression = *term.syntax;
  if (expression.kind == express::ExpressionKind::query) {
    expression.variable = renamed[term.syntax->variable] = add_variable();
  }
  std::vector<const express::Expression*>& operands = operands_.emplace_back();
  for (const graph::Term* operand : term.operands)
    operands.push_back(expression_of(*operand, inputs, renamed));
  expression.operands = operands;
  return &expression;
}

}  // namespace stepdb::rules
