#include "graph/skeleton.hpp"

namespace stepdb::graph {

std::vector<Edge> stored_references(store::InstanceReader& reader) {
  std::vector<Edge> references;
  reader.for_each_reference([&](Index source, Index target, std::size_t slot) {
    references.push_back({source, target, static_cast<std::uint32_t>(slot)});
  });
  return references;
}

Skeleton skeleton_of(store::InstanceReader& reader) {
  return {reader.identify_all(), stored_references(reader)};
}

}  // namespace stepdb::graph
