#include "rules/runtime/activation.hpp"

#include <bit>

namespace stepdb::rules {
namespace {

/// Work of fewer steps is as quickly done again.
constexpr std::uint64_t least_kept_steps = 16;

}  // namespace

Activation::Activation(Runtime& runtime, const void* work, std::span<const Value> arguments)
    : runtime_(runtime), work_(work), arguments_(arguments), caller_(runtime.activation) {
  if (caller_ != nullptr) {
    const Activation& landmark = *caller_->landmark_;
    if (landmark.work_ == work && are_interchangeable(landmark.arguments_, arguments)) {
      fail_endless(runtime);
    }
    number_ = caller_->number_ + 1;
    if (!std::has_single_bit(number_)) landmark_ = &landmark;
  }
  Meter& meter = runtime.meter;
  steps_before_ = meter.steps;
  saved_steps_before_ = std::exchange(meter.saved_steps, 0);
  deepest_before_ = std::exchange(meter.deepest, meter.depth);
  was_doubtful_ = std::exchange(meter.is_doubtful, false);
  runtime.activation = this;
}

Activation::~Activation() {
  Meter& meter = runtime_.meter;
  meter.save(saved_steps_before_);
  meter.deepest = std::max(meter.deepest, deepest_before_);
  meter.doubt_if(was_doubtful_);
  runtime_.activation = caller_;
}

void Activation::keep(const Value& result) const {
  const Meter& meter = runtime_.meter;
  const std::uint64_t steps = meter.steps - steps_before_ + meter.saved_steps;
  if (steps < least_kept_steps) return;
  runtime_.memo.add(work_, arguments_,
                    {result, steps, meter.deepest - meter.depth, meter.is_doubtful});
}

void Activation::fail_endless(Runtime& runtime) {
  for (const Activation* open = runtime.activation; open != runtime.survivor;
       open = open->caller_) {
    if (runtime.takes_shortcuts && Memo::accepts(open->arguments_)) {
      runtime.memo.add(open->work_, open->arguments_, {.is_endless = true});
    }
  }
  Meter::too_deep(EvaluationError::Cause::endless);
}

Value recall(Runtime& runtime, const Memo::Result& known) {
  Meter& meter = runtime.meter;
  if (known.is_endless) Activation::fail_endless(runtime);
  if (meter.depth + known.depth > Meter::depth_bound) {
    Meter::too_deep(EvaluationError::Cause::endless);
  }
  meter.deepest = std::max(meter.deepest, meter.depth + known.depth);
  meter.save(known.steps);
  meter.doubt_if(known.is_doubtful);
  return known.value;
}

}  // namespace stepdb::rules
