#include <array>

#include "rules/interpreter/analysis.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/shortcuts/makers.hpp"
#include "rules/values/aggregates.hpp"

// A function f(node, trail) that only asks `node IN trail`, and passes `trail + node` on to itself,
// walks every path, and the memo cannot help because no two of its calls have the same arguments.
// But the trail can matter only if f(node) comes to call f(node) again. So the function is first
// run with the trail always empty, which the memo makes linear. If that fails, as it does on a
// cycle, it is run as it is written.
//
// Unlike a graph::TrailSearch, such a function may do anything with the results of its calls. The
// drawback is that every node is still interpreted, and a cycle takes away the gain.

namespace stepdb::rules {
namespace {

using express::Expression;
using express::ExpressionKind;
using express::Operator;

/// `trail + node` or `trail + [node]`.
bool extends_trail(const Expression& sum, const express::Variable* node,
                   const express::Variable* trail) {
  if (!is_operation(sum, Operator::add) || !is_variable(sum.operand(0), trail)) return false;
  const Expression& more = sum.operand(1);
  const bool is_bracketed = more.kind == ExpressionKind::aggregate && more.operands.size() == 1;
  return is_variable(is_bracketed ? more.operand(0) : more, node);
}

bool keeps_trail(const express::Algorithm& function) {
  if (function.kind != express::AlgorithmKind::function || function.parent != nullptr ||
      function.parameters.size() != 2 || changes_parameters(function)) {
    return false;
  }
  const express::Variable* node = function.parameters[0];
  const express::Variable* trail = function.parameters[1];
  int other_uses = 0;
  int calls = 0;
  const bool has_other_call = has_part(function, [&](const Expression& part) {
    if (is_variable(part, trail)) ++other_uses;
    if (is_operation(part, Operator::in) && is_variable(part.operand(0), node) &&
        is_variable(part.operand(1), trail)) {
      --other_uses;
    }
    if (part.kind != ExpressionKind::call || part.algorithm != &function) return false;
    ++calls;
    return !extends_trail(part.operand(1), node, trail);
  });
  return !has_other_call && calls > 0 && other_uses == calls;
}

class WithoutTrail final : public Shortcut {
 public:
  WithoutTrail(Program& program, const express::Algorithm& function)
      : runtime_(program.runtime()), routine_(program.routine(function)) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value& node = arguments[0];
    if (runtime_.activation != nullptr && runtime_.activation->is_run_of(this)) return run(node);
    if (!arguments[1].is_aggregate() || arguments[1].size() > 0) return std::nullopt;
    DoubtScope doubt(runtime_.meter);
    std::optional<Value> result;
    if (!succeeds(runtime_, [&] { result = run(node); })) {
      doubt.set_aside();
      doubt.dismiss();
    }
    return result;
  }

 private:
  Value run(const Value& node) {
    // Adding `?` makes the whole trail `?`. A value of another kind may be IN the trail, as 1 is in
    // [1.0], without the memo taking it for the same argument.
    if (!node.is(Kind::instance)) fail("a node is no stored instance");
    return remembered(runtime_, this, {&node, 1}, Keeps::plain_values, [&] {
      return routine_.run_with(std::array{node, empty_aggregate(Kind::initializer)});
    });
  }

  Runtime& runtime_;
  Routine& routine_;
};

}  // namespace

std::unique_ptr<Shortcut> shortcut_without_trail(const Recognized& found) {
  if (!keeps_trail(found.function)) return nullptr;
  return std::make_unique<WithoutTrail>(found.program, found.function);
}

}  // namespace stepdb::rules
