#include "graph/reference_graph.hpp"

namespace stepdb::graph {

void append_references(const mapping::Instance& instance, Index index, std::vector<Edge>& edges) {
  const std::span<const part21::Value> values = instance.values();
  for (std::uint32_t slot = 0; slot < values.size(); ++slot) {
    part21::for_each_reference(values[slot], [&](const part21::Value& reference) {
      if (reference.is_resolved()) edges.push_back({index, reference.target(), slot});
    });
  }
}

std::vector<Edge> references_of(const mapping::Population& population) {
  std::vector<Edge> edges;
  for (Index index = 0; index < population.instances.size(); ++index) {
    append_references(population.instances[index], index, edges);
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
  for_each_user(target, query_of_inverse(attribute), [&](Index user) { members.push_back(user); });
  return members;
}

}  // namespace stepdb::graph
