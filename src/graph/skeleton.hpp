#pragma once

#include <vector>

#include "graph/search/digraph.hpp"
#include "mapping/population.hpp"
#include "store/reading/load.hpp"

namespace stepdb::graph {

/// A model without its values, which loads several times faster than the whole.
struct Skeleton {
  std::vector<mapping::Instance> instances;  ///< By index.
  std::vector<Edge> references;              ///< Those that lead to an instance.

  const mapping::InstanceType& type_of(Index instance) const { return *instances[instance].type; }
};

/// Every reference that leads to an instance, by target, source and slot.
std::vector<Edge> stored_references(store::InstanceReader& reader);

/// The types live as long as the reader.
Skeleton skeleton_of(store::InstanceReader& reader);

}  // namespace stepdb::graph
