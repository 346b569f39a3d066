#include "graph/reference_graph.hpp"

#include <algorithm>

namespace stepdb::graph {

std::vector<Edge> references_of(const mapping::Population& population) {
  std::vector<Edge> edges;
  for (Index source = 0; source < population.instances.size(); ++source) {
    const std::span<const part21::Value> values = population.instances[source].values();
    for (std::uint32_t slot = 0; slot < values.size(); ++slot) {
      part21::for_each_reference(values[slot], [&](const part21::Value& reference) {
        if (reference.is_resolved()) edges.push_back({source, reference.target(), slot});
      });
    }
  }
  return edges;
}

ReferenceGraph::ReferenceGraph(const mapping::Population& population)
    : ReferenceGraph(population, references_of(population)) {}

ReferenceGraph::ReferenceGraph(const mapping::Population& population,
                               const std::vector<Edge>& references)
    : population_(population),
      forward_(population.instances.size(), references),
      backward_(population.instances.size(), references, Orientation::reversed) {}

std::vector<Index> ReferenceGraph::inverse(Index target,
                                           const express::Attribute& attribute) const {
  std::vector<Index> members;
  for_each_user(target, role_of_inverse(attribute), [&](Index user) { members.push_back(user); });
  if (!counts_each_reference(attribute)) {
    members.erase(std::unique(members.begin(), members.end()), members.end());
  }
  return members;
}

}  // namespace stepdb::graph
