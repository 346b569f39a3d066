#include "graph/search/reachability.hpp"

#include <boost/graph/breadth_first_search.hpp>

#include <numeric>

#include "graph/search/rows.hpp"

namespace stepdb::graph {
namespace {

/// The queue of a breadth-first search. It remembers every node that it has held, and claims to be
/// empty once it is given a node of the wanted component, which is how Boost's search is stopped.
class GoalQueue {
 public:
  GoalQueue(const Components& components, std::uint32_t wanted)
      : components_(components), wanted_(wanted) {}

  void push(Index node) {
    nodes_.push_back(node);
    has_goal_ = has_goal_ || components_.of[node] == wanted_;
  }
  void pop() { ++done_; }
  Index top() const { return nodes_[done_]; }
  bool empty() const { return has_goal_ || done_ == nodes_.size(); }

  bool has_goal() const { return has_goal_; }
  const std::vector<Index>& nodes() const { return nodes_; }

 private:
  const Components& components_;
  std::uint32_t wanted_;
  std::vector<Index> nodes_;
  std::size_t done_ = 0;
  bool has_goal_ = false;
};

}  // namespace

Reachability::Reachability(std::span<const Marks> marks, std::span<const Edge> edges)
    : graph_(marks.size(), edges),
      components_(graph_.components()),
      beyond_(components_.count),
      is_visited_(marks.size()) {
  // In order of their numbers, each component comes after all that it leads to.
  std::vector<std::uint32_t> ends(components_.count);
  for (const std::uint32_t component : components_.of) ++ends[component];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Index> order(marks.size());
  for (Index node = 0; node < marks.size(); ++node) order[--ends[components_.of[node]]] = node;
  for (const Index node : order) {
    Beyond& beyond = beyond_[components_.of[node]];
    beyond.marks |= marks[node];
    beyond.has_cycle = beyond.has_cycle || is_on_cycle(node);
    for (const Link& link : graph_.links(node)) {
      beyond.marks |= marks_from(link.instance);
      beyond.has_cycle = beyond.has_cycle || leads_to_cycle(link.instance);
    }
  }
}

bool Reachability::reaches(Index from, Index to) {
  // No edge leads to a component with a higher number, so there is no way back from a lower one.
  const std::uint32_t wanted = components_.of[to];
  if (components_.of[from] <= wanted) return components_.of[from] == wanted;
  const auto might_lead_there = [&](Index node) { return components_.of[node] >= wanted; };

  GoalQueue queue(components_, wanted);
  boost::breadth_first_visit(graph_.rows().csr, from, queue, boost::default_bfs_visitor(),
                             visited_nodes(is_visited_, might_lead_there));
  for (const Index node : queue.nodes()) is_visited_[node] = false;
  return queue.has_goal();
}

}  // namespace stepdb::graph
