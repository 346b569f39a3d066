#pragma once

#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "graph/search/reachability.hpp"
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
  bool is_on_cycle(Node node) const { return graph_.is_on_cycle(numbers_.at(node)); }
  /// By no edge or more. Constant time if the two are on one cycle, or if `to` leads to `from`.
  bool reaches(Node from, Node to);

 private:
  Index number_of(Node node);
  graph::Reachability explore(Runtime& runtime, std::span<const Index> seeds, const Expand& expand);

  std::unordered_map<Node, Index> numbers_;
  std::vector<Node> nodes_;
  graph::Reachability graph_;
};

/// Appends the elements of an aggregate, with `tag` added. False unless they are stored instances.
bool append_nodes(Runtime& runtime, const Value& aggregate, std::vector<Reachability::Node>& nodes,
                  Reachability::Node tag = 0);

}  // namespace stepdb::rules
