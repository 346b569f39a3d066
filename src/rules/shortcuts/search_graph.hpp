#pragma once

#include <functional>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "graph/search/reachability.hpp"
#include "rules/runtime/runtime.hpp"
#include "rules/runtime/setting.hpp"

// A rule may start the same search from each of a million instances. So the steps of all those
// searches are taken once, to make a graph, and each search becomes a question about that graph.
//
// The graph knows what a search can reach, but not in which order the text would get there. That
// matters in two cases, in which a shortcut gives no answer and the text is run:
//   - Something in reach is *irregular*: the text would fail there, or meet a value that has no
//     node. Whether it gets that far depends on the order.
//   - The search will stop at a hit, and something in reach raises doubt. The result is in doubt
//     only if the text comes to that before the hit.
// The text's own recursive calls ask the shortcut again, so it runs only along the way to such a
// place.
//
// The drawback is that the first search pays for the whole graph, in each thread.

namespace stepdb::rules {

/// A stored instance's index, or `indeterminate_node`, perhaps with `second_part` added.
using Node = std::uint64_t;
constexpr Node indeterminate_node = part21::dangling;
/// Tells an instance's two nodes apart, where it can play two parts in one search.
constexpr Node second_part = Node{1} << 32U;

/// Nothing for a value that is neither a stored instance nor `?`.
inline std::optional<Node> node_of(const Value& value) {
  if (value.is(Kind::instance)) return value.instance();
  return value.exists() ? std::nullopt : std::optional(indeterminate_node);
}

inline Value value_of(Node node) {
  const auto index = static_cast<Index>(node);
  return index == indeterminate_node ? Value() : Value::of_instance(index);
}

/// Appends the elements of an aggregate, with `tag` added. False unless they are stored instances.
bool append_nodes(Runtime& runtime, const Value& aggregate, std::vector<Node>& nodes, Node tag = 0);

/// Every step that a function's search might take.
class SearchGraph {
 public:
  /// Appends a node's successors. It returns false, or fails, if the node is irregular.
  using Expand = std::function<bool(Node, std::vector<Node>&)>;

  /// What lies at a node or beyond it.
  struct Outlook {
    bool has_cycle = false;
    bool is_doubtful = false;
    bool is_irregular = false;  ///< Also of a node that the graph does not have.

    void add(const Outlook& other);
  };

  /// Takes in all that can be reached from the seeds, at no cost to the running evaluation.
  SearchGraph(Runtime& runtime, std::span<const Index> seeds, const Expand& expand);

  Outlook outlook(Node node) const;
  bool is_on_cycle(Node node) const { return reachability_.is_on_cycle(numbers_.at(node)); }
  /// By no step or more. The graph must have `from`.
  bool reaches(Node from, Node to);

  const std::vector<Node>& nodes() const { return nodes_; }

 private:
  Index number_of(Node node);
  graph::Reachability explore(Runtime& runtime, std::span<const Index> seeds, const Expand& expand);

  std::unordered_map<Node, Index> numbers_;
  std::vector<Node> nodes_;  ///< By number.
  graph::Reachability reachability_;
};

/// A graph that is made when it is first needed.
class LazySearchGraph {
 public:
  /// Null while `make()` is running, which may call the function again through another.
  template <typename Make>
  SearchGraph* get(Make make) {
    if (!graph_ && !is_being_made_) {
      const Setting making(is_being_made_, true);
      graph_.emplace(make());
    }
    return graph_ ? &*graph_ : nullptr;
  }

 private:
  std::optional<SearchGraph> graph_;
  bool is_being_made_ = false;
};

}  // namespace stepdb::rules
