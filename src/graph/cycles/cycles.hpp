#pragma once

#include <vector>

#include "graph/cycles/relations.hpp"
#include "graph/skeleton.hpp"
#include "stepdb/references.hpp"

namespace stepdb::graph {

/// One cycle for each knot of instances that all lead to each other.
struct Cycle {
  CycleKind kind = CycleKind::reference;
  /// In order. Relationship instances stand between the instances that they relate.
  std::vector<Index> instances;
  /// The reference between each instance and the next; the last one closes the cycle.
  std::vector<Edge> references;
  /// The rest of the knot, in file order: these lie on other cycles, which touch this one.
  std::vector<Index> entangled;
};

/// The cycles of references, then those of each relation, then the intended ones. The time is
/// linear in the size of the model for each relation that it has instances of.
std::vector<Cycle> find_cycles(const express::Schema& schema, const Skeleton& skeleton,
                               const std::vector<Relation>& relations);

}  // namespace stepdb::graph
