#pragma once

#include <vector>

#include "mapping/population.hpp"
#include "stepdb/base/finding.hpp"

namespace stepdb::mapping {

/// Adds a finding for each way in which an instance, seen alone, does not fit its entities: an
/// entity that a published schema lacks, a missing partial record, the number of values, `$` or
/// `*` out of place, a value of the wrong kind, an unknown enumeration item or select type, a
/// dangling reference. What needs other instances or an evaluator (the types of those referred to,
/// bounds, widths, uniqueness, supertype constraints) is left to the rules.
void check_fit(const express::Schema& schema, const Instance& instance,
               std::vector<Finding>& findings);

}  // namespace stepdb::mapping
