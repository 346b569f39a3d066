#include "graph/search/rings.hpp"

#include <algorithm>
#include <iterator>
#include <limits>

namespace stepdb::graph {

std::vector<Ring> find_rings(std::size_t node_count, std::span<const Edge> edges) {
  const Components components = Digraph(node_count, edges).components();
  std::vector<Edge> inner;
  std::copy_if(edges.begin(), edges.end(), std::back_inserter(inner), [&](const Edge& edge) {
    return components.of[edge.from] == components.of[edge.to];
  });
  if (inner.empty()) return {};

  constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
  std::vector<std::uint32_t> ring_of_component(components.count, none);
  const auto ring_of = [&](Index node) -> auto& {
    return ring_of_component[components.of[node]];
  };
  std::vector<Index> roots;
  for (Index node = 0; node < node_count; ++node) {
    if (!components.is_on_cycle[node] || ring_of(node) != none) continue;
    ring_of(node) = roots.size();
    roots.push_back(node);
  }

  // A component's root is its lowest node. No inner edge leaves its component, so one breadth-first
  // search from all the roots finds the shortest way from each root to the rest of its component.
  std::vector<Edge> arrival(node_count);
  std::vector<std::uint32_t> depth(node_count);
  for (const Edge& edge : Digraph(node_count, inner).search(roots)) {
    arrival[edge.to] = edge;
    depth[edge.to] = depth[edge.from] + 1;
  }

  // A shortest cycle closes with the edge into the root that starts nearest to it.
  std::vector<Ring> rings(roots.size());
  for (const Edge& edge : inner) {
    std::vector<Edge>& closing = rings[ring_of(edge.to)].edges;
    const bool is_better = closing.empty() || depth[edge.from] < depth[closing.front().from];
    if (depth[edge.to] == 0 && is_better) closing = {edge};
  }

  // The rest of the cycle is the search's way to that edge, traced backwards.
  std::vector<bool> is_left = components.is_on_cycle;
  for (Ring& ring : rings) {
    while (depth[ring.edges.back().from] > 0) ring.edges.push_back(arrival[ring.edges.back().from]);
    std::reverse(ring.edges.begin(), ring.edges.end());
    for (const Edge& edge : ring.edges) is_left[edge.from] = false;
  }
  for (Index node = 0; node < node_count; ++node) {
    if (is_left[node]) rings[ring_of(node)].others.push_back(node);
  }
  return rings;
}

}  // namespace stepdb::graph
