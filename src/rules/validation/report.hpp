#pragma once

#include <string>
#include <vector>

#include "stepdb/validation.hpp"

namespace stepdb::rules {

/// The gravest first: 0 for a violation, 1 for what was not evaluated, 2 for UNKNOWN.
int rank_of(Outcome outcome);

/// The findings of one rule that have one outcome and one severity.
struct FindingGroup {
  std::string rule;
  FindingKind kind = FindingKind::syntax;
  Outcome outcome = Outcome::violated;
  Severity severity = Severity::error;
  std::vector<const Finding*> findings;
};

/// The gravest first, and what is UNKNOWN last; then by the rank of their outcome, by kind and by
/// rule.
std::vector<FindingGroup> group_findings(const Report& report);

/// Of the findings with that outcome, those that count against validity.
std::uint64_t count_against_validity(const Report& report, Outcome outcome);

// What the formats of a report share.

constexpr const char* mostly_outside_core =
    "most of the model is outside the built-in core; give its published schema";

/// Two files that are checked together may have one name, so this is the path if there is one.
const std::string& title_of(const Report& report);
/// "published", "core", or "none" for a file that was refused.
std::string_view basis_name(const Report& report);
/// "" if the report does not have it.
std::string text_of_rule(const Report& report, const std::string& rule);
/// "3 violations", "1 not evaluated".
std::string describe_count(Outcome outcome, std::uint64_t count);
/// A line for each of the first findings, and one for the rest.
std::vector<std::string> examples_of(const FindingGroup& group, std::size_t limit);

}  // namespace stepdb::rules
