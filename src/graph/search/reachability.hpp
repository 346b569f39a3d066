#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graph/search/digraph.hpp"

namespace stepdb::graph {

/// Answers many questions about what leads where in one graph, from its strong components. One
/// thread may use it at a time.
class Reachability {
 public:
  /// Bits whose meaning is the caller's.
  using Marks = std::uint8_t;

  /// `marks` has an element for each node.
  Reachability(std::span<const Marks> marks, std::span<const Edge> edges);

  /// The marks of a node and of all that it leads to, in constant time.
  Marks marks_from(Index node) const { return beyond_[components_.of[node]].marks; }
  /// Whether a node is on a cycle or leads to one, in constant time.
  bool leads_to_cycle(Index node) const { return beyond_[components_.of[node]].has_cycle; }
  bool is_on_cycle(Index node) const { return components_.is_on_cycle[node]; }

  /// By no edge or more. It takes constant time where `to` leads to `from`, which is the usual
  /// question about an acyclic model; otherwise it searches the nodes that might lie between them.
  bool reaches(Index from, Index to);

 private:
  /// What lies in a component or beyond it.
  struct Beyond {
    Marks marks = 0;
    bool has_cycle = false;
  };

  Digraph graph_;
  Components components_;
  std::vector<Beyond> beyond_;    ///< By component.
  std::vector<bool> is_visited_;  ///< By node; all false between searches.
};

}  // namespace stepdb::graph
