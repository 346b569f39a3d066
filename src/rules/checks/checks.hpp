#pragma once

#include "rules/validation/plan.hpp"

// The pieces that a validation is made of. None depends on another, or on its thread.

namespace stepdb::rules {

/// What a piece works with.
struct Workspace {
  const Context& context;
  const Plan& plan;
  Evaluator& evaluator;
  Tally& tally;
};

/// Everything that is demanded of each instance from `first` up to `end`.
void check_instances(const Workspace& work, Index first, Index end);

/// Gives every instance of a clashing group a finding.
void check_unique_rule(const Workspace& work, const express::Entity& entity,
                       const express::UniqueRule& rule);

void check_global_rule(const Workspace& work, const express::Algorithm& rule,
                       const std::vector<NamedRule>& clauses);

}  // namespace stepdb::rules
