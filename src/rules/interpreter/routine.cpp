#include "rules/interpreter/routine.hpp"

#include "rules/interpreter/analysis.hpp"
#include "rules/interpreter/compiler.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/runtime/setting.hpp"

namespace stepdb::rules {
namespace {

/// This many expressions in a function's text count as one step of each call.
constexpr std::uint32_t expressions_per_step = 16;

}  // namespace

Value Routine::call(std::span<Value> slots) {
  Runtime& runtime = program_.runtime();
  const Descent descent(runtime.meter, levels_);
  const Value no_self;
  Frame frame{runtime, slots.data(), no_self};
  convert_arguments(frame);
  const std::span<const Value> arguments = slots.subspan(first_argument_, parameters_.size());
  if (first_argument_ != 0) {
    std::copy_n(slots.begin(), arguments.size(), slots.begin() + first_argument_);
  }

  runtime.meter.spend();
  if (Shortcut* quick = shortcut()) {
    if (std::optional<Value> answer = quick->answer(arguments)) {
      result_(frame, *answer);
      return *std::move(answer);
    }
  }
  const auto compute = [&] {
    const Setting newest(newest_slots_, frame.slots);
    run_body(frame);
    return std::move(frame.result);
  };
  if (syntax_.parent != nullptr) return compute();
  return remembered(runtime, this, arguments, Keeps::plain_values, compute);
}

void Routine::run(Frame& frame, const std::function<void()>& afterwards) {
  const Descent descent(frame.runtime.meter, levels_);
  const Setting newest(newest_slots_, frame.slots);
  convert_arguments(frame);
  run_body(frame);
  if (afterwards) afterwards();
}

Value Routine::run_with(std::span<const Value> arguments) {
  const Slots slots(program_.runtime(), frame_size());
  std::copy(arguments.begin(), arguments.end(), slots.values().begin());
  const Value no_self;
  Frame frame{program_.runtime(), slots.values().data(), no_self};
  run(frame);
  return std::move(frame.result);
}

Value* Routine::newest_slots() const {
  if (newest_slots_ == nullptr) fail("a variable of " + syntax_.name + " is used outside it");
  return newest_slots_;
}

Shortcut* Routine::shortcut() {
  return program_.runtime().takes_shortcuts && is_recognized() ? shortcut_->get() : nullptr;
}

bool Routine::is_recognized() {
  if (!shortcut_) shortcut_ = recognize(program_, syntax_);
  return shortcut_.value() != nullptr;
}

void Routine::compile() {
  Compiler compiler(program_, syntax_.frame_size, &syntax_);
  std::vector<Conversion> parameters;
  parameters.reserve(syntax_.parameters.size());
  for (const express::Variable* parameter : syntax_.parameters) {
    parameters.push_back(compiler.conversion(parameter->type));
  }
  parameters_ = std::move(parameters);
  result_ = compiler.conversion(syntax_.result);
  Action body = compiler.body();
  if (changes_parameters(syntax_)) first_argument_ = compiler.add_slots(parameters_.size());

  std::uint32_t expressions = 0;
  has_part(syntax_, [&](const express::Expression&) { return ++expressions == 0; });
  steps_ = 1 + expressions / expressions_per_step;
  const Code sizes = compiler.finish({});
  frame_size_ = sizes.frame_size;
  levels_ = sizes.levels;
  body_ = std::move(body);
}

void Routine::convert_arguments(Frame& frame) const {
  for (std::size_t place = 0; place < parameters_.size(); ++place) {
    parameters_[place](frame, frame.slots[place]);
  }
}

void Routine::run_body(Frame& frame) {
  frame.runtime.meter.spend(steps_);
  body_(frame);
  result_(frame, frame.result);
}

}  // namespace stepdb::rules
