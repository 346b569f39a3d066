#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/finding.hpp"

namespace stepdb::rules {

/// What validation found out about one model.
struct Report {
  std::string model;
  std::string file;    ///< Empty for a stored model.
  std::string schema;  ///< Empty for a file that could not be read.
  std::string schema_sha256;
  bool rests_on_core = false;  ///< On the built-in core, and not on a published schema.
  bool is_complete = true;     ///< No rule and no kind was left out.

  std::uint64_t instances = 0;
  /// The instances with an entity that the schema lacks, and how many bear each such name.
  std::uint64_t unknown_instances = 0;
  std::map<std::string, std::uint64_t> unknown_entities;

  /// How often a WHERE, UNIQUE or global rule was applied, and how often a check was UNKNOWN.
  std::uint64_t evaluations = 0;
  std::uint64_t unknown = 0;

  /// Those of reading, then each instance's in file order, then UNIQUE rules', then global rules'.
  /// UNKNOWN outcomes are among them only on request.
  std::vector<Finding> findings;
  /// The EXPRESS of each rule that has a finding, as one line, by Finding::rule.
  std::map<std::string, std::string> rule_texts;

  std::uint64_t count(Outcome outcome) const;

  /// The core knows too little of the model to say that it is valid.
  bool is_mostly_outside_core() const { return rests_on_core && unknown_instances * 2 > instances; }
  /// Nothing is violated, everything was evaluated, and the schema knows most of the model.
  bool is_valid() const;
};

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

/// "valid", or "not valid: 3 violations, 1 not evaluated".
std::string describe_verdict(const Report& report);

/// "the published schema x" or "the built-in core, which does not know 3 of 20 instances".
std::string describe_basis(const Report& report);

/// Each rule with its count, its text and at most `examples` of its findings; then the verdict and
/// its basis. It is safe to print on a terminal.
std::string to_text(const Report& report, std::size_t examples);

/// One JSON object on one line, in the shape that docs/validation.md gives.
std::string to_json(const Report& report);

/// A JUnit `testsuite` element, with a test case for each rule that has a finding.
std::string to_junit(const Report& report);

}  // namespace stepdb::rules
