#pragma once

#include <map>
#include <vector>

#include "rules/checks/combination.hpp"
#include "rules/checks/derived.hpp"
#include "rules/validation/tally.hpp"

namespace stepdb::rules {

/// What is checked in each instance of one InstanceType, besides its values.
struct InstancePlan {
  std::vector<CombinationFault> faults;
  /// Those that bound the number of users.
  std::vector<const express::Attribute*> inverses;
  std::vector<NamedRule> rules;
  std::vector<const DerivedCheck*> derived;
};

/// What is checked in each value of one defined type.
struct TypePlan {
  /// Its own, then those of the types that it is built on.
  std::vector<NamedRule> rules;
  /// It is a select, and a select that is nested in it has rules.
  bool has_nested_rules = false;
};

/// All that can be decided before any instance is looked at.
struct Plan {
  Plan(const mapping::Population& population, const Selection& selection);

  std::vector<InstancePlan> instance_types;  ///< By InstanceType::index.
  std::vector<TypePlan> defined_types;       ///< By DefinedType::index.
  std::map<const express::Attribute*, DerivedCheck> derived_checks;
};

}  // namespace stepdb::rules
