#pragma once

#include <functional>
#include <memory>
#include <span>

#include "rules/interpreter/closure.hpp"
#include "rules/shortcuts/shortcut.hpp"

namespace stepdb::rules {

class Program;

/// A function, a procedure, or the statements of a global rule. It is compiled on first use.
class Routine {
 public:
  Routine(Program& program, const express::Algorithm& syntax)
      : program_(program), syntax_(syntax) {}

  /// How many slots a call needs.
  std::size_t frame_size() {
    if (!body_) compile();
    return frame_size_;
  }

  /// Calls a function whose arguments are in the first of its slots.
  Value call(std::span<Value> slots);

  /// Runs the text as it stands, and leaves the variables as they end. `afterwards`, if given, runs
  /// while nested algorithms can still see them.
  void run(Frame& frame, const std::function<void()>& afterwards = {});

  /// A function's result by its text, with neither its shortcut nor the memo.
  Value run_with(std::span<const Value> arguments);

  /// The variables of its newest run, for the algorithms that are nested in it.
  Value* newest_slots() const;

  /// Null where its structure is not recognized, or shortcuts are off.
  Shortcut* shortcut();
  bool is_recognized();

 private:
  void compile();
  void convert_arguments(Frame& frame) const;
  void run_body(Frame& frame);

  Program& program_;
  const express::Algorithm& syntax_;
  std::vector<Conversion> parameters_;
  Action body_;
  Conversion result_;
  std::uint32_t frame_size_ = 0;
  std::uint32_t levels_ = 0;
  std::uint32_t steps_ = 0;  ///< What a call costs, apart from its loops and calls.
  /// Where the arguments stay unchanged during a call: 0, or the place of a copy.
  std::uint32_t first_argument_ = 0;
  Value* newest_slots_ = nullptr;
  std::optional<std::unique_ptr<Shortcut>> shortcut_;
};

}  // namespace stepdb::rules
