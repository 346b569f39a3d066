#pragma once

#include <span>

#include "rules/runtime/runtime.hpp"
#include "rules/runtime/setting.hpp"

// Work in progress: the variables of a call, and what the memo must know of it.

namespace stepdb::rules {

/// Room for the variables of one call, each `?` at first.
class Slots {
 public:
  Slots(Runtime& runtime, std::size_t count) : runtime_(runtime) {
    if (runtime.frames_in_use == runtime.frames.size()) runtime.frames.emplace_back();
    std::vector<Value>& frame = runtime.frames[runtime.frames_in_use];
    if (frame.size() < count) frame.resize(count);
    values_ = {frame.data(), count};
    ++runtime.frames_in_use;
  }
  ~Slots() {
    for (Value& value : values_) value = {};
    --runtime_.frames_in_use;
  }
  Slots(const Slots&) = delete;
  Slots& operator=(const Slots&) = delete;

  std::span<Value> values() const { return values_; }

 private:
  Runtime& runtime_;
  std::span<Value> values_;
};

/// One run of some work whose result depends on its arguments alone. It measures the run, and
/// fails if the run is found inside itself.
class Activation {
 public:
  /// `work` stands for what is done. The arguments must stay as they are.
  Activation(Runtime& runtime, const void* work, std::span<const Value> arguments);
  ~Activation();
  Activation(const Activation&) = delete;
  Activation& operator=(const Activation&) = delete;

  /// Gives the memo the result, if that was worth more than looking it up.
  void keep(const Value& result) const;

  bool is_run_of(const void* work) const { return work_ == work; }

  /// Fails because the newest activation never ends, and tells the memo of all that fail with it.
  [[noreturn]] static void fail_endless(Runtime& runtime);

 private:
  Runtime& runtime_;
  const void* work_;
  std::span<const Value> arguments_;
  const Activation* caller_;
  std::uint32_t number_ = 1;  ///< Its place in the stack.
  /// The newest activation whose number is a power of two. A recursion that repeats itself meets
  /// that one again, as in Brent's search for a cycle.
  const Activation* landmark_ = this;

  std::uint64_t steps_before_;
  std::uint64_t saved_steps_before_;
  std::uint32_t deepest_before_;
  bool was_doubtful_;
};

/// Does work that the evaluation can do without. False if it fails, unless that is for a bound.
template <typename Work>
bool succeeds(Runtime& runtime, Work work) {
  const Setting survivor(runtime.survivor, runtime.activation);
  try {
    work();
    return true;
  } catch (const EvaluationError& error) {
    if (!error.is_inherent()) throw;
    return false;
  }
}

/// Takes a result from the memo, and charges what the work would have cost in depth and doubt.
Value recall(Runtime& runtime, const Memo::Result& known);

/// What a memo entry may hold.
enum class Keeps : std::uint8_t {
  plain_values,
  /// Constructed instances too, for work that gives them the same identities each time.
  identities,
};

/// The result of `compute()`, from the memo if it is there.
template <typename Compute>
Value remembered(Runtime& runtime, const void* work, std::span<const Value> arguments, Keeps keeps,
                 Compute compute) {
  const bool uses_memo = runtime.takes_shortcuts && Memo::accepts(arguments);
  if (const Memo::Result* known = uses_memo ? runtime.memo.find(work, arguments) : nullptr) {
    return recall(runtime, *known);
  }
  const Activation activation(runtime, work, arguments);
  const std::uint64_t next_identity = runtime.heap.next_identity;
  Value result = compute();
  // So that later identities are the same whether or not the memo had this result.
  if (!result.has_identity()) runtime.heap.next_identity = next_identity;
  if (uses_memo && (keeps == Keeps::identities || !result.has_identity())) activation.keep(result);
  return result;
}

}  // namespace stepdb::rules
