#pragma once

#include <memory>
#include <optional>
#include <span>

#include "rules/values/value.hpp"

namespace stepdb::rules {

class Program;

/// A quicker way to the results of a function that is recognized as a search.
class Shortcut {
 public:
  virtual ~Shortcut() = default;

  /// What the text would give, with its elements in the same order and with the same doubt.
  /// Nothing if the text must be run for these arguments.
  virtual std::optional<Value> answer(std::span<const Value> arguments) = 0;

  /// Whether the function has two parameters, and is TRUE only where the sets that overlap_set()
  /// gives for them have an element in common.
  virtual bool tests_overlap() const { return false; }
  /// It fails where no such set can be given.
  virtual Value overlap_set(std::size_t /*parameter*/, const Value& /*argument*/) { return {}; }
};

/// Goes by what the function does, never by its name. Null if nothing is recognized.
std::unique_ptr<Shortcut> recognize(Program& program, const express::Algorithm& function);

}  // namespace stepdb::rules
