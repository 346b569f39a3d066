#include <bit>
#include <cmath>

#include "rules/interpreter/compiler.hpp"
#include "rules/runtime/activation.hpp"

namespace stepdb::rules {
namespace {

constexpr double least_remembered_turns = 32;

/// The body of a REPEAT, between its WHILE and its UNTIL.
struct Turn {
  Test while_;
  Action body;
  Test until;

  /// Nothing if the loop goes on; otherwise the flow with which it ends.
  std::optional<Flow> operator()(Frame& frame) const {
    frame.runtime.meter.spend();
    if (while_ && while_(frame) != Logical::true_) return Flow::next;
    const Flow flow = body(frame);
    if (flow == Flow::return_) return flow;
    if (flow == Flow::escape || (until && until(frame) == Logical::true_)) return Flow::next;
    return std::nullopt;
  }
};

/// A loop with no variable. If the first `state_size` slots are all that it can change, it fails as
/// soon as it is seen to come back to an earlier state.
Flow repeat_freely(Frame& frame, const Turn& turn, std::size_t state_size) {
  constexpr std::uint64_t first_watched_turn = 32;
  const std::span<const Value> state(frame.slots, state_size);
  std::vector<Value> landmark;
  for (std::uint64_t turns = 1;; ++turns) {
    if (const std::optional<Flow> end = turn(frame)) return *end;
    if (!landmark.empty() && are_interchangeable(landmark, state)) {
      throw EvaluationError(EvaluationError::Cause::endless,
                            "it loops without end; the data may hold a cycle");
    }
    if (turns >= first_watched_turn && std::has_single_bit(turns)) {
      landmark.assign(state.begin(), state.end());
    }
  }
}

Flow count_integers(Frame& frame, const Turn& turn, std::uint32_t slot, std::int64_t from,
                    std::int64_t to, std::int64_t by) {
  for (std::int64_t count = from; by > 0 ? count <= to : count >= to;) {
    frame.slots[slot] = Value::of_integer(count);
    if (const std::optional<Flow> end = turn(frame)) return *end;
    if (__builtin_add_overflow(count, by, &count)) break;
  }
  return Flow::next;
}

Flow count_reals(Frame& frame, const Turn& turn, std::uint32_t slot, const Value& from, double to,
                 const Value& by) {
  const bool is_whole = from.is(Kind::integer) && by.is(Kind::integer);
  for (std::int64_t turns = 0;; ++turns) {
    const double count = from.real() + static_cast<double>(turns) * by.real();
    if (by.real() > 0 ? count > to : count < to) return Flow::next;
    frame.slots[slot] = is_whole && std::abs(count) < 0x1p53
                            ? Value::of_integer(static_cast<std::int64_t>(count))
                            : Value::of_real(count);
    if (const std::optional<Flow> end = turn(frame)) return *end;
  }
}

/// Runs a loop, or takes from the memo what it made of the same variables before: each of the many
/// users of one instance may ask for the same walk through all of them.
template <typename Loop>
void run_remembered(Frame& frame, const Footprint& footprint, Loop loop) {
  // If the memo held a long aggregate that the loop appends to, each append would copy it.
  constexpr std::size_t max_changed_size = 8;
  const std::span<const std::uint32_t> changed(footprint.slots.data(), footprint.changed);
  for (const std::uint32_t slot : changed) {
    if (frame.slots[slot].has_cell() && frame.slots[slot].size() > max_changed_size) return loop();
  }
  std::vector<Value> before;
  before.reserve(footprint.slots.size());
  for (const std::uint32_t slot : footprint.slots) before.push_back(frame.slots[slot]);
  const Value after = remembered(frame.runtime, &footprint, before, Keeps::plain_values, [&] {
    loop();
    Value values = frame.runtime.heap.make(Kind::list);
    for (const std::uint32_t slot : changed) values.cell().append(frame.slots[slot]);
    return values;
  });
  for (std::size_t place = 0; place < changed.size(); ++place) {
    frame.slots[changed[place]] = after.cell().items[place];
  }
}

}  // namespace

Action Compiler::repetition(const Statement& statement) {
  const Nesting nesting(*this);
  const express::Loop& loop = *statement.loop;
  Turn turn{loop.while_ != nullptr ? test(*loop.while_) : Test(), block(statement.body),
            loop.until != nullptr ? test(*loop.until) : Test()};
  if (loop.variable == nullptr) {
    const std::size_t state_size = algorithm_->parent == nullptr ? algorithm_->frame_size : 0;
    return [turn = std::move(turn), state_size](Frame& frame) {
      return repeat_freely(frame, turn, state_size);
    };
  }
  const bool is_memoized = runtime_.takes_shortcuts && aliases_.empty();
  return
      [turn = std::move(turn), slot = loop.variable->slot,
       footprint = is_memoized ? footprint_of(statement) : std::nullopt, first = term(*loop.from),
       last = term(*loop.to), step = loop.by != nullptr ? term(*loop.by) : Term()](Frame& frame) {
        const Value from = first(frame);
        const Value to = last(frame);
        const Value by = step ? step(frame) : Value::of_integer(1);
        if (!from.exists() || !to.exists() || !by.exists()) return Flow::next;
        if (!from.is_number() || !to.is_number() || !by.is_number()) {
          fail("a bound of a REPEAT is not a number");
        }
        if (by.real() == 0) fail("a REPEAT counts by zero");
        if (from.is(Kind::real) || to.is(Kind::real) || by.is(Kind::real)) {
          return count_reals(frame, turn, slot, from, to.real(), by);
        }
        const auto count = [&] {
          return count_integers(frame, turn, slot, from.integer(), to.integer(), by.integer());
        };
        if (!footprint || to.real() - from.real() < least_remembered_turns) return count();
        run_remembered(frame, *footprint, [&] { count(); });
        return Flow::next;
      };
}

}  // namespace stepdb::rules
