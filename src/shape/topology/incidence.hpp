#pragma once

#include <span>
#include <vector>

#include "graph/search/digraph.hpp"
#include "shape/body.hpp"

namespace stepdb::shape {

/// One side of an edge: the loop that runs along it there.
struct Side {
  EdgeUse use;
  Place face = 0;
  const Loop* loop = nullptr;
};

/// Which faces of a shell meet at which edges. An edge that is a single point, such as some
/// exporters put at the tip of a cone, parts no faces and is left out.
class Incidence {
 public:
  Incidence(const Body& body, const Shell& shell);
  Incidence(const Incidence&) = delete;

  /// The sides of each edge, by the edge's place. A closed shell has two, which run opposite ways.
  const std::vector<std::span<const Side>>& edges() const { return edges_; }

 private:
  std::vector<Side> sides_;
  std::vector<std::span<const Side>> edges_;
};

/// The connected components of an undirected graph.
graph::Components pieces_of(std::size_t node_count, std::vector<graph::Edge> links);

}  // namespace stepdb::shape
