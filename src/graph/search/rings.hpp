#pragma once

#include <span>
#include <vector>

#include "graph/search/digraph.hpp"

namespace stepdb::graph {

/// A strongly connected component that has a cycle. It may have exponentially many, so one of them
/// stands for all.
struct Ring {
  /// A shortest cycle through the component's lowest node, starting there.
  std::vector<Edge> edges;
  /// The component's other nodes, in ascending order.
  std::vector<Index> others;
};

/// In order of their lowest nodes, and in linear time.
std::vector<Ring> find_rings(std::size_t node_count, std::span<const Edge> edges);

}  // namespace stepdb::graph
