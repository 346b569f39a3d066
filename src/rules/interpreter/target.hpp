#pragma once

#include <vector>

#include "rules/interpreter/closure.hpp"
#include "rules/interpreter/routine.hpp"
#include "rules/values/assignment.hpp"

namespace stepdb::rules {

/// What an assignment, a VAR parameter or an ALIAS writes to: a variable, or a part of one.
class Target {
 public:
  struct Step {
    const express::Expression* syntax = nullptr;
    Term first;
    Term last;
  };

  const express::Variable* variable = nullptr;
  const Routine* owner = nullptr;  ///< Where the variable is not the running algorithm's.
  std::vector<Step> steps;         ///< From the variable to the part.
  Conversion conversion;           ///< To the variable's type.

  Value& whole(const Frame& frame) const {
    return (owner != nullptr ? owner->newest_slots() : frame.slots)[variable->slot];
  }

  /// Evaluates the indexes.
  std::vector<Qualifier> locate(Frame& frame) const;
  void assign(Frame& frame, std::span<const Qualifier> qualifiers, Value value) const;

 private:
  Value blank(Frame& frame, const Qualifier& first) const;
};

}  // namespace stepdb::rules
