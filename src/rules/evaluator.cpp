#include "rules/evaluator.hpp"

#include <algorithm>
#include <unordered_map>

#include "rules/explanation.hpp"
#include "rules/interpreter/program.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/runtime/deep_stack.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/values/conversion.hpp"
#include "rules/values/operators.hpp"
#include "rules/values/rendering.hpp"

namespace stepdb::rules {
namespace {

/// The bound on steps, where the user gives none.
constexpr std::uint64_t least_max_steps = 20'000'000;
constexpr std::uint64_t max_steps_per_value = 100;
/// How many times more a rule gets for being global, and again for being run literally.
constexpr std::uint64_t max_steps_factor = 10;

/// What an evaluation is about.
enum class Reach : std::uint8_t { instance, model };

}  // namespace

Context::Context(const mapping::Population& population, Options options)
    : graph_(population), options_(options), model_facts_(std::make_unique<ModelFacts>(graph_)) {}

Context::~Context() = default;

std::span<const Index> Context::extent(const express::Entity& entity) const {
  return model_facts_->extent(entity);
}

class Evaluator::State {
 public:
  explicit State(const Context& context) : runtime(context), program(runtime) {}

  /// Does `work` as one evaluation, and returns why it failed, or "".
  ///
  /// The outcome must not depend on earlier evaluations, so it is defined as that of a *cold* run,
  /// which starts with an empty memo. A run that uses earlier results stands in for that only if
  /// the cold one would surely stay within the bound on steps; otherwise the work is done again,
  /// cold. Work that overflows the ordinary stack is done again on a deep one.
  template <typename Work>
  std::string evaluate(Reach reach, Work work) {
    Meter& meter = runtime.meter;
    meter.max_steps = max_steps(reach);
    bool is_cold = reach == Reach::model;
    bool is_deep = false;
    while (true) {
      if (is_cold) {
        runtime.memo.clear();
        steps_since_cold_ = 0;
      }
      const std::optional<EvaluationError> error = is_deep ? attempt_deeply(work) : attempt(work);
      const bool is_too_deep = error && error->cause() == EvaluationError::Cause::depth;
      // There are two upper limits on the steps that a cold run would take: those of a run with no
      // memo at all, and those of every run since the memo was last empty.
      steps_since_cold_ += meter.steps;
      const bool meets_bound =
          (error && !error->is_inherent() && !is_too_deep) ||
          std::min(meter.steps + meter.saved_steps, steps_since_cold_) > meter.max_steps;
      if (is_too_deep && !is_deep) {
        is_deep = true;
      } else if (meets_bound && !is_cold) {
        is_cold = true;
      } else {
        return error ? error->what() : "";
      }
    }
  }

  /// `condition` gives a rule's value.
  template <typename Condition>
  Verdict judge(Reach reach, Condition condition) {
    Logical result = Logical::unknown;
    std::string failure = evaluate(reach, [&] { result = to_logical(condition()); });
    if (!failure.empty()) return {Truth::not_evaluated, std::move(failure)};
    if (result == Logical::true_) return {Truth::true_};
    const bool is_false = result == Logical::false_ && !runtime.meter.is_doubtful;
    return {is_false ? Truth::false_ : Truth::unknown};
  }

  /// What `fill` has found by the time that it ends or fails.
  template <typename Fill>
  Explanation explain(Reach reach, Fill fill) {
    Explanation explanation;
    evaluate(reach, [&] {
      explanation = {};
      fill(explanation);
    });
    std::vector<Index>& offenders = explanation.offenders;
    std::sort(offenders.begin(), offenders.end());
    offenders.erase(std::unique(offenders.begin(), offenders.end()), offenders.end());
    return explanation;
  }

  void explain(const express::WhereRule& rule, const Value& self, Explanation& explanation) {
    const std::vector<Value> variables(rule.condition.frame_size);
    explain_condition(program, *rule.condition.expression, self, variables, explanation);
  }

  /// Runs a global rule's statements, then `use` with its variables.
  void in_global_rule(const express::Algorithm& rule,
                      const std::function<void(std::span<const Value>)>& use) {
    Routine& routine = program.routine(rule);
    const Slots slots(runtime, routine.frame_size());
    const Value no_self;
    Frame frame{runtime, slots.values().data(), no_self};
    routine.run(frame, [&] { use(slots.values().first(rule.frame_size)); });
  }

  Value self_of(const TypedValue& typed) {
    return read(runtime, typed.value, runtime.schema_facts.shape_of(typed.type));
  }

  Value value_of(const express::Attribute& attribute, Index instance) {
    AttributeReader& reader =
        readers_.try_emplace(&attribute, program, &attribute, attribute.symbol).first->second;
    return reader(Value::of_instance(instance));
  }

  Runtime runtime;
  Program program;

 private:
  std::uint64_t max_steps(Reach reach) const {
    const Options& options = runtime.context.options();
    if (options.max_steps != 0) return std::min(options.max_steps, Meter::max_counted_steps - 1);
    return (least_max_steps + max_steps_per_value * runtime.context.model_facts().value_count()) *
           (reach == Reach::model ? max_steps_factor : 1) *
           (options.is_literal ? max_steps_factor : 1);
  }

  template <typename Work>
  std::optional<EvaluationError> attempt(Work& work, std::uint32_t max_depth = ordinary_depth) {
    runtime.meter = {.max_steps = runtime.meter.max_steps, .max_depth = max_depth};
    runtime.heap.next_identity = 0;
    try {
      work();
      return std::nullopt;
    } catch (const EvaluationError& error) {
      return error;
    }
  }

  std::optional<EvaluationError> attempt_deeply(std::function<void()> work) {
    std::optional<EvaluationError> error;
    if (!run_on_deep_stack([&] { error = attempt(work, Meter::depth_bound); })) {
      error.emplace(EvaluationError::Cause::depth, "there is no memory for its deep recursion");
    }
    return error;
  }

  std::unordered_map<const express::Attribute*, AttributeReader> readers_;
  std::uint64_t steps_since_cold_ = 0;
};

Evaluator::Evaluator(const Context& context) : state_(std::make_unique<State>(context)) {}

Evaluator::~Evaluator() = default;

Verdict Evaluator::check(const express::WhereRule& rule, Index instance) {
  return state_->judge(Reach::instance, [&] {
    return state_->program.code(rule.condition).run(state_->runtime, Value::of_instance(instance));
  });
}

Verdict Evaluator::check(const express::WhereRule& rule, const TypedValue& self) {
  return state_->judge(Reach::instance, [&] {
    return state_->program.code(rule.condition).run(state_->runtime, state_->self_of(self));
  });
}

Verdict Evaluator::check(const express::WhereRule& rule) {
  return state_->judge(
      Reach::model, [&] { return state_->program.code(rule.condition).run(state_->runtime, {}); });
}

Verdict Evaluator::check(const express::WhereRule& clause, const express::Algorithm& rule) {
  return state_->judge(Reach::model, [&] {
    Value result;
    state_->in_global_rule(rule, [&](std::span<const Value> variables) {
      result = state_->program.code(*clause.condition.expression, rule.frame_size)
                   .run(state_->runtime, {}, variables);
    });
    return result;
  });
}

Explanation Evaluator::explain(const express::WhereRule& rule, Index instance) {
  return state_->explain(Reach::instance, [&](Explanation& explanation) {
    state_->explain(rule, Value::of_instance(instance), explanation);
  });
}

Explanation Evaluator::explain(const express::WhereRule& rule, const TypedValue& self) {
  return state_->explain(Reach::instance, [&](Explanation& explanation) {
    state_->explain(rule, state_->self_of(self), explanation);
  });
}

Explanation Evaluator::explain(const express::WhereRule& clause, const express::Algorithm& rule) {
  return state_->explain(Reach::model, [&](Explanation& explanation) {
    state_->in_global_rule(rule, [&](std::span<const Value> variables) {
      explain_condition(state_->program, *clause.condition.expression, {}, variables, explanation);
    });
  });
}

Result<std::optional<std::int64_t>> Evaluator::bound(const express::Bound& bound, Index instance) {
  Result<std::optional<std::int64_t>> result{bound.constant};
  if (bound.expression == nullptr) return result;
  result.failure = state_->evaluate(Reach::instance, [&] {
    result.value = to_integer(state_->program.code(*bound.expression, bound.frame_size)
                                  .run(state_->runtime, Value::of_instance(instance)));
    if (state_->runtime.meter.is_doubtful) result.value.reset();
  });
  return result;
}

Result<Key> Evaluator::key(std::span<const express::Attribute* const> attributes, Index instance) {
  Result<Key> result;
  result.failure = state_->evaluate(Reach::instance, [&] {
    std::string bytes;
    for (const express::Attribute* attribute : attributes) {
      if (!append_key(state_->runtime, state_->value_of(*attribute, instance), bytes)) return;
    }
    if (!state_->runtime.meter.is_doubtful) result.value.bytes = std::move(bytes);
  });
  return result;
}

std::string Evaluator::describe(const express::Attribute& attribute, Index instance) {
  std::string text;
  const std::string failure = state_->evaluate(Reach::instance, [&] {
    text = to_brief_text(state_->runtime, state_->value_of(attribute, instance));
  });
  return failure.empty() ? text : "?";
}

Result<stepdb::Value> Evaluator::value(const express::Attribute& attribute, Index instance,
                                       std::int64_t first_id) {
  Result<stepdb::Value> result;
  result.failure = state_->evaluate(Reach::instance, [&] {
    // As in a column, it has the form of the first declaration, whatever narrows it.
    const Shape& shape = state_->runtime.schema_facts.shape_of(*attribute.original->type);
    result.value =
        to_public(state_->runtime, state_->value_of(attribute, instance), shape, first_id);
  });
  return result;
}

Result<stepdb::Value> Evaluator::value(const express::Formula& formula, std::int64_t first_id) {
  Result<stepdb::Value> result;
  result.failure = state_->evaluate(Reach::model, [&] {
    result.value =
        to_public(state_->runtime, state_->program.code(formula).run(state_->runtime, {}),
                  state_->runtime.schema_facts.shape(0), first_id);
  });
  return result;
}

}  // namespace stepdb::rules
