#pragma once

#include <vector>

#include "rules/checks/checks.hpp"
#include "rules/validation/rule_names.hpp"

// Informal propositions: what a standard demands of an entity in prose, where its schema is silent.
// They are the same under every schema that has the entity. A file that breaks one still conforms
// to its schema, so the findings are warnings of the kind `shape`.

namespace stepdb::rules {

/// Those of the entities that this schema has.
std::vector<Demand> informal_propositions_of(const express::Schema& schema);

void check_informal_propositions(const Workspace& work, const Selection& selection);

}  // namespace stepdb::rules
