#pragma once

#include <string>
#include <vector>

#include "rules/severity/stakes.hpp"
#include "stepdb/validation.hpp"

// What keeps a model from being sound and breaks no rule of its schema. The findings are of the
// kind `shape`, and are looked for while ranking, since they need to know what products use.

namespace stepdb::rules {

std::vector<std::string> hidden_error_rules();

/// Whether it is worth looking.
bool may_hide_errors(const Report& report, const structure::Structure& structure);

/// Leaves out what the report, which must be ranked, already has an error for.
std::vector<Finding> find_hidden_errors(const Report& report, const mapping::Population& population,
                                        const structure::Structure& structure,
                                        const Stakes& stakes);

}  // namespace stepdb::rules
