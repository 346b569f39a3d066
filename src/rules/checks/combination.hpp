#pragma once

#include <string>
#include <vector>

#include "mapping/instance_type.hpp"

namespace stepdb::rules {

struct CombinationFault {
  std::string rule;
  std::string message;
};

/// Why no instance may have just these entities: ABSTRACT, ONEOF, AND, TOTAL_OVER, or entities that
/// no subtype joins. A part that the schema does not know may be the one that is wanted, so only
/// ONEOF applies to a type that has one.
std::vector<CombinationFault> combination_faults(const mapping::InstanceType& type);

}  // namespace stepdb::rules
