#pragma once

#include <string>
#include <vector>

#include "stepdb/validation.hpp"

namespace stepdb::rules {

/// The gravest first: 0 for a violation, 1 for what was not evaluated, 2 for UNKNOWN.
int rank_of(Outcome outcome);

/// The findings of one rule that have one outcome.
struct FindingGroup {
  std::string rule;
  FindingKind kind = FindingKind::syntax;
  Outcome outcome = Outcome::violated;
  std::vector<const Finding*> findings;
};

/// By the rank of their outcome, then by kind, then by rule.
std::vector<FindingGroup> group_findings(const Report& report);

}  // namespace stepdb::rules
