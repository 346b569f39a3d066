#pragma once

#include "rules/evaluator.hpp"
#include "rules/interpreter/program.hpp"

namespace stepdb::rules {

/// Adds to `explanation` the parts of a condition that decide it, and their values. `variables` is
/// the frame that the condition stands in.
void explain_condition(Program& program, const express::Expression& condition, const Value& self,
                       std::span<const Value> variables, Explanation& explanation);

}  // namespace stepdb::rules
