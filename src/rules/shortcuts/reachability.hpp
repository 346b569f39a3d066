#pragma once

#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "graph/digraph.hpp"
#include "rules/runtime/runtime.hpp"

namespace stepdb::rules {

/// The graph that a function's search would walk, with its strong components.
class Reachability {
 public:
  /// An instance's index, to which a shortcut may add bits above the 32nd.
  using Node = std::uint64_t;
  /// Appends a node's successors. It returns false, or fails, where the function's text would do
  /// something other than go on to them.
  using Expand = std::function<bool(Node, std::vector<Node>&)>;

  /// What lies at a node or beyond it.
  struct Outlook {
    bool has_cycle = false;
    bool is_doubtful = false;
    bool is_irregular = false;  ///< Expand returned false, or the graph does not have the node.

    void add(const Outlook& other);
  };

  /// Takes in all that can be reached from the seeds, at no cost to the running evaluation.
  Reachability(Runtime& runtime, std::span<const Index> seeds, const Expand& expand);

  Outlook outlook(Node node) const;
  bool is_on_cycle(Node node) const { return components_.is_on_cycle[numbers_.at(node)]; }
  /// By no edge or more. Constant time if the two are on one cycle, or if `to` leads to `from`.
  bool reaches(Node from, Node to);

 private:
  Index number_of(Node node);
  std::vector<graph::Edge> explore(Runtime& runtime, const Expand& expand);
  void propagate_outlooks();

  std::unordered_map<Node, Index> numbers_;
  std::vector<Node> nodes_;
  std::vector<Outlook> outlooks_;  ///< By component.
  graph::Digraph graph_{0, {}};
  graph::Components components_;
  std::vector<bool> is_reached_;  ///< All false between searches.
};

/// Appends the elements of an aggregate, with `tag` added. False unless they are stored instances.
bool append_nodes(Runtime& runtime, const Value& aggregate, std::vector<Reachability::Node>& nodes,
                  Reachability::Node tag = 0);

}  // namespace stepdb::rules
