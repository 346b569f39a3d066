#pragma once

#include <boost/graph/compressed_sparse_row_graph.hpp>

#include "graph/search/digraph.hpp"

// The Boost.Graph graph behind a Digraph. Boost's headers are slow to compile, so only the source
// files of this folder include this one.

namespace stepdb::graph {

/// Each edge's property repeats its target, so that a row's properties are a span of links.
using Csr = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Link,
                                               boost::no_property, Index, std::uint32_t>;

struct Digraph::Rows {
  Csr csr;
};

/// A colour map for a search that must cost only what it visits, and so cannot begin by painting
/// the whole graph white. It keeps a bit for each node in a vector that outlives the search. A node
/// that `is_passable` rejects counts as visited, so the search sees the edges to it and follows
/// none.
template <typename IsPassable>
struct VisitedNodes {
  using key_type = Index;
  using value_type = boost::default_color_type;
  using reference = value_type;
  using category = boost::read_write_property_map_tag;

  std::vector<bool>* is_visited;
  IsPassable is_passable;

  friend value_type get(const VisitedNodes& map, Index node) {
    return map.is_passable(node) && !(*map.is_visited)[node] ? boost::white_color
                                                             : boost::black_color;
  }
  friend void put(const VisitedNodes& map, Index node, value_type /*colour*/) {
    (*map.is_visited)[node] = true;
  }
};

template <typename IsPassable>
VisitedNodes<IsPassable> visited_nodes(std::vector<bool>& is_visited, IsPassable is_passable) {
  return {&is_visited, is_passable};
}

}  // namespace stepdb::graph
