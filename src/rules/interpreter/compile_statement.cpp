#include <algorithm>

#include "rules/interpreter/compiler.hpp"
#include "rules/interpreter/target.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/runtime/setting.hpp"
#include "rules/values/comparison.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {
namespace {

using express::ExpressionKind;
using express::Operator;
using express::StatementKind;

Action sequence(std::vector<Action> actions) {
  if (actions.size() == 1) return std::move(actions.front());
  return [actions = std::move(actions)](Frame& frame) {
    for (const Action& action : actions) {
      if (const Flow flow = action(frame); flow != Flow::next) return flow;
    }
    return Flow::next;
  };
}

/// The `a` and `b` of `variable + a + b`; none if the sum does not start with that variable, or if
/// they might change it or need it as it was.
std::vector<const express::Expression*> addends_of(const express::Expression& sum,
                                                   const express::Variable* variable) {
  std::vector<const express::Expression*> addends;
  const express::Expression* left = &sum;
  for (; is_operation(*left, Operator::add); left = &left->operand(0)) {
    addends.insert(addends.begin(), &left->operand(1));
  }
  const auto reads_variable = [&](const express::Expression* addend) {
    return mentions(*addend, variable);
  };
  if (addends.empty() || !is_variable(*left, variable) || !is_pure(sum) ||
      std::any_of(addends.begin() + 1, addends.end(), reads_variable)) {
    return {};
  }
  return addends;
}

}  // namespace

Action Compiler::body() {
  const Nesting nesting(*this);
  std::vector<Action> actions;
  for (const express::Variable* local : algorithm_->locals) {
    if (local->initializer == nullptr) continue;
    actions.emplace_back([slot = local->slot, value = converted(local->initializer, *local->type,
                                                                Fills::arrays)](Frame& frame) {
      frame.slots[slot] = value(frame);
      return Flow::next;
    });
  }
  for (const Statement* statement : algorithm_->body) actions.push_back(action(*statement));
  return sequence(std::move(actions));
}

Action Compiler::block(express::Block statements) {
  const Nesting nesting(*this);
  std::vector<Action> actions;
  for (const Statement* statement : statements) actions.push_back(action(*statement));
  return sequence(std::move(actions));
}

Action Compiler::action(const Statement& statement) {
  const Nesting nesting(*this);
  switch (statement.kind) {
    case StatementKind::assignment:
      return assignment(statement);
    case StatementKind::call:
      return procedure_call(*statement.value);
    case StatementKind::if_:
      return choice(statement);
    case StatementKind::case_:
      return case_choice(statement);
    case StatementKind::repeat:
      return repetition(statement);
    case StatementKind::return_:
      return return_(statement);
    case StatementKind::escape:
      return [](Frame&) { return Flow::escape; };
    case StatementKind::skip:
      return [](Frame&) { return Flow::skip; };
    case StatementKind::alias:
      return alias(statement);
    default:
      return block(statement.body);
  }
}

/// It has no variable if the expression is not one that can be assigned to.
Target Compiler::target(const Expression& expression) {
  Target made;
  const Expression* root = root_of(expression);
  if (root == nullptr) return made;
  const auto alias = aliases_.find(root->variable);
  if (alias != aliases_.end()) made = target(*alias->second);
  const std::size_t aliased_steps = made.steps.size();
  for (const Expression* part = &expression; part != root; part = &part->operand(0)) {
    if (part->kind == ExpressionKind::group) continue;
    Target::Step step{part};
    if (part->operands.size() > 1) step.first = term(part->operand(1));
    if (part->operands.size() > 2) step.last = term(part->operand(2));
    made.steps.insert(made.steps.begin() + aliased_steps, std::move(step));
  }
  if (alias != aliases_.end()) return made;
  made.variable = root->variable;
  if (root->kind == ExpressionKind::outer_variable) {
    made.owner = &program_.routine(*made.variable->owner);
  } else {
    made.conversion = conversion(made.variable->type, Fills::arrays);
  }
  return made;
}

Action Compiler::assignment(const Statement& statement) {
  Target place = target(*statement.target);
  if (place.variable == nullptr) return failing<Flow>("its text assigns to what is no variable");
  if (!place.steps.empty() || place.owner != nullptr || !aliases_.empty()) {
    return [place = std::move(place), given = term(*statement.value)](Frame& frame) {
      Value value = given(frame);
      place.assign(frame, place.locate(frame), std::move(value));
      return Flow::next;
    };
  }
  const std::uint32_t slot = place.variable->slot;
  const std::vector<const Expression*> addends = addends_of(*statement.value, place.variable);
  if (addends.empty()) {
    return [slot, convert = std::move(place.conversion),
            given = term(*statement.value)](Frame& frame) {
      Value value = given(frame);
      convert(frame, value);
      frame.slots[slot] = std::move(value);
      return Flow::next;
    };
  }
  // The variable hands over its value, so that an aggregate or a string grows in place.
  return [slot, convert = std::move(place.conversion), more = terms(addends)](Frame& frame) {
    Value& sum = frame.slots[slot];
    for (const Term& addend : more) {
      const Value value = addend(frame);
      sum = calculate(frame.runtime, Operator::add, std::move(sum), value);
    }
    convert(frame, sum);
    return Flow::next;
  };
}

/// A VAR parameter is copied in, and copied back when the procedure ends.
Action Compiler::procedure_call(const Expression& call) {
  if (call.kind == ExpressionKind::builtin) return list_change(call);
  if (call.kind != ExpressionKind::call) {
    return failing<Flow>("its text has a flaw: " + std::string(call.text));
  }
  std::vector<Target> results(call.operands.size());
  for (std::size_t place = 0; place < results.size(); ++place) {
    if (call.algorithm->parameters[place]->is_var) results[place] = target(call.operand(place));
  }
  return [&routine = program_.routine(*call.algorithm), arguments = terms(call.operands),
          results = std::move(results)](Frame& frame) {
    const Slots slots(frame.runtime, routine.frame_size());
    std::vector<std::vector<Qualifier>> places;
    for (std::size_t place = 0; place < arguments.size(); ++place) {
      slots.values()[place] = arguments[place](frame);
      places.push_back(results[place].locate(frame));
    }
    Frame inner{frame.runtime, slots.values().data(), frame.self};
    routine.run(inner);
    for (std::size_t place = 0; place < arguments.size(); ++place) {
      if (results[place].variable == nullptr) continue;
      results[place].assign(frame, places[place], std::move(slots.values()[place]));
    }
    return Flow::next;
  };
}

/// INSERT or REMOVE.
Action Compiler::list_change(const Expression& call) {
  Target place = target(call.operand(0));
  if (place.variable == nullptr) return failing<Flow>("INSERT or REMOVE is given no variable");
  return [place = std::move(place), arguments = terms(call.operands)](Frame& frame) {
    Value element = arguments.size() == 3 ? arguments[1](frame) : Value();
    const Value position = arguments.back()(frame);
    Value list = place.steps.empty() ? std::move(place.whole(frame)) : arguments[0](frame);
    if (arguments.size() == 3) {
      insert_element(frame.runtime, list, std::move(element), position);
    } else {
      remove_element(frame.runtime, list, position);
    }
    place.assign(frame, place.locate(frame), std::move(list));
    return Flow::next;
  };
}

Action Compiler::choice(const Statement& statement) {
  const Setting innermost(condition_, statement.value);
  return [condition = test(*statement.value), then = block(statement.body),
          otherwise =
              statement.otherwise.empty() ? Action() : block(statement.otherwise)](Frame& frame) {
    if (condition(frame) == Logical::true_) return then(frame);
    return otherwise ? otherwise(frame) : Flow::next;
  };
}

Action Compiler::case_choice(const Statement& statement) {
  struct Branch {
    std::vector<Term> labels;
    Action body;
  };
  const Setting innermost(condition_, statement.value);
  std::vector<Branch> branches;
  for (const express::CaseBranch& branch : statement.branches) {
    branches.push_back({terms(branch.labels), block(branch.body)});
  }
  return [selector = term(*statement.value), branches = std::move(branches),
          otherwise = block(statement.otherwise)](Frame& frame) {
    const Value selected = selector(frame);
    for (const Branch& branch : branches) {
      for (const Term& label : branch.labels) {
        if (are_equal(frame.runtime, selected, label(frame), Equality::value) == Logical::true_) {
          return branch.body(frame);
        }
      }
    }
    return otherwise(frame);
  };
}

/// Inside it, the alias is compiled as the text that it stands for.
Action Compiler::alias(const Statement& statement) {
  aliases_[statement.variable] = statement.target;
  Action body = block(statement.body);
  aliases_.erase(statement.variable);
  return body;
}

Action Compiler::return_(const Statement& statement) {
  if (statement.value == nullptr) return [](Frame&) { return Flow::return_; };
  const Expression* reason = is_literal(*statement.value) ? condition_ : statement.value;
  if (!aliases_.empty()) reason = nullptr;
  return [reason, given = term(*statement.value)](Frame& frame) {
    frame.result = given(frame);
    frame.reason = reason;
    return Flow::return_;
  };
}

}  // namespace stepdb::rules
