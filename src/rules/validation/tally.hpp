#pragma once

#include <span>
#include <string>
#include <vector>

#include "rules/evaluator.hpp"
#include "rules/severity/rank.hpp"
#include "rules/validation/validate.hpp"

namespace stepdb::rules {

/// A rule, and the instance that it is applied to: none for a global rule.
struct Subject {
  FindingKind kind = FindingKind::where;
  const std::string& rule;
  const mapping::Instance* instance = nullptr;
};

/// A WHERE rule with the name that its findings have.
struct NamedRule {
  const express::WhereRule* rule = nullptr;
  std::string name;
};

/// Those of an entity's, a type's or a global rule's clauses that the user asked for.
std::vector<NamedRule> selected_rules(const Selection& selection, FindingKind kind,
                                      const std::string& owner,
                                      const std::vector<express::WhereRule>& rules);

/// The results of one piece of a validation, less those that the user did not ask for.
class Tally {
 public:
  explicit Tally(const ValidationOptions& options) : options_(&options) {}

  void add(Finding finding);
  void add(const Subject& subject, Outcome outcome, std::string message);

  /// Counts one application of a rule. `describe_violation` is called only if it was FALSE.
  template <typename Describe>
  void add(const Subject& subject, const Verdict& verdict, Describe describe_violation) {
    count_evaluation();
    if (verdict.truth == Truth::false_) {
      add(subject, Outcome::violated, describe_violation());
    } else if (verdict.truth != Truth::true_) {
      add_undecided(subject, verdict);
    }
  }

  void count_evaluation() { ++evaluations_; }

  /// Notes the instances that a global rule blames.
  void blame(const std::string& rule, std::vector<Index> offenders);

  void move_into(Report& report, Offenders& offenders);

 private:
  void add_undecided(const Subject& subject, const Verdict& verdict);

  const ValidationOptions* options_;
  std::vector<Finding> findings_;
  Offenders offenders_;
  std::uint64_t evaluations_ = 0;
  std::uint64_t unknown_ = 0;
};

/// ": a = 1, b = 2", or "" if nothing was observed.
std::string describe_observations(const Explanation& explanation);

/// "#1, #2 and 7 more"
std::string list_instances(const mapping::Population& population, std::span<const Index> indexes,
                           std::size_t limit);

}  // namespace stepdb::rules
