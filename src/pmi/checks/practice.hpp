#pragma once

#include <string>
#include <vector>

#include "stepdb/validation.hpp"
#include "structure/structure.hpp"

// What the CAx-IF's recommended practices ask of PMI beyond the schema's rules, and whether a
// file's own PMI validation properties are so.

namespace stepdb::pmi {

std::vector<std::string> rule_names();

/// Whether check_practice could find anything that is asked for.
bool has_selected_rule(const Selection& selection);

/// Each finding has its severity, and its part where the PMI has one.
std::vector<Finding> check_practice(const mapping::Population& population,
                                    const structure::Structure& structure);

}  // namespace stepdb::pmi
