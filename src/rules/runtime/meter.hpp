#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace stepdb::rules {

/// Ends an evaluation. It never leaves the evaluator.
class EvaluationError : public std::runtime_error {
 public:
  enum class Cause : std::uint8_t {
    fault,    ///< What the text asks for has no meaning: 1 / 0.
    endless,  ///< A loop or a recursion is known never to end.
    steps,
    depth,  ///< Meter::max_depth was passed; a larger stack may help.
    memory,
  };

  EvaluationError(Cause cause, const std::string& message)
      : std::runtime_error(message), cause_(cause) {}

  Cause cause() const { return cause_; }
  /// Whether it comes of the text and the data, and not of a bound.
  bool is_inherent() const { return cause_ == Cause::fault || cause_ == Cause::endless; }

 private:
  Cause cause_;
};

[[noreturn]] void fail(const std::string& message);

/// What an evaluation has used so far. A step is a call, a turn of a loop, or an element visited.
struct Meter {
#ifdef __SANITIZE_ADDRESS__
  // The address sanitizer cannot follow an exception out of more than 64 MB of stack.
  static constexpr std::uint32_t depth_bound = 50'000;
#else
  static constexpr std::uint32_t depth_bound = 1'500'000;
#endif
  static constexpr std::uint64_t max_counted_steps = std::uint64_t{1} << 62U;

  std::uint64_t steps = 0;
  std::uint64_t max_steps = 0;
  std::uint64_t saved_steps = 0;  ///< What the results taken from the memo had cost.

  /// In levels of nested closures, and so in proportion to the native stack.
  std::uint32_t depth = 0;
  std::uint32_t deepest = 0;
  std::uint32_t max_depth = 0;  ///< What the present stack allows; at most depth_bound.

  /// The result rests on an instance of which too little is known, such as one whose entity the
  /// built-in core lacks. This is called doubt: a FALSE in doubt is reported as UNKNOWN.
  bool is_doubtful = false;

  void doubt_if(bool is_in_doubt) {
    is_doubtful = is_doubtful || is_in_doubt;
  }
  void spend(std::uint64_t count = 1) {
    steps += count;
    if (steps > max_steps) out_of_steps();
  }
  void save(std::uint64_t count) {
    saved_steps = std::min(saved_steps + count, max_counted_steps);
  }

  [[noreturn]] void out_of_steps() const;
  [[noreturn]] static void too_deep(EvaluationError::Cause cause);
};

/// Counts some levels of depth for as long as it lives.
class Descent {
 public:
  Descent(Meter& meter, std::uint32_t levels) : meter_(meter), levels_(levels) {
    if (meter.depth + levels > meter.max_depth) Meter::too_deep(EvaluationError::Cause::depth);
    meter.depth += levels;
    meter.deepest = std::max(meter.deepest, meter.depth);
  }
  ~Descent() { meter_.depth -= levels_; }
  Descent(const Descent&) = delete;
  Descent& operator=(const Descent&) = delete;

 private:
  Meter& meter_;
  std::uint32_t levels_;
};

/// Lets the doubt of some work be seen apart from the doubt before it. In the end both count.
class DoubtScope {
 public:
  explicit DoubtScope(Meter& meter) : meter_(meter), before_(meter.is_doubtful) {
    meter.is_doubtful = false;
  }
  ~DoubtScope() { meter_.is_doubtful = meter_.is_doubtful || before_ || set_aside_; }
  DoubtScope(const DoubtScope&) = delete;
  DoubtScope& operator=(const DoubtScope&) = delete;

  /// Whether there was doubt since the last call.
  bool set_aside() {
    const bool was_doubtful = meter_.is_doubtful;
    set_aside_ = set_aside_ || was_doubtful;
    meter_.is_doubtful = false;
    return was_doubtful;
  }
  /// The result turned out not to rest on the work whose doubt was set aside.
  void dismiss() { set_aside_ = false; }

 private:
  Meter& meter_;
  bool before_;
  bool set_aside_ = false;
};

/// Work whose result is kept for good. It has a bound of its own and costs the evaluation that
/// happens to come first nothing, not even doubt, so that the order of evaluations does not matter.
class Unmetered {
 public:
  explicit Unmetered(Meter& meter) : meter_(meter), before_(meter) {
    meter.steps = 0;
    meter.is_doubtful = false;
  }
  ~Unmetered() {
    meter_.steps = before_.steps;
    meter_.saved_steps = before_.saved_steps;
    meter_.deepest = before_.deepest;
    meter_.is_doubtful = before_.is_doubtful;
  }
  Unmetered(const Unmetered&) = delete;
  Unmetered& operator=(const Unmetered&) = delete;

 private:
  Meter& meter_;
  Meter before_;
};

}  // namespace stepdb::rules
