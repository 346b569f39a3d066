#include "rules/shortcuts/reachability.hpp"

#include <algorithm>
#include <numeric>

#include "rules/runtime/activation.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {

void Reachability::Outlook::add(const Outlook& other) {
  has_cycle = has_cycle || other.has_cycle;
  is_doubtful = is_doubtful || other.is_doubtful;
  is_irregular = is_irregular || other.is_irregular;
}

Reachability::Reachability(Runtime& runtime, std::span<const Index> seeds, const Expand& expand) {
  for (const Index seed : seeds) number_of(seed);
  const std::vector<graph::Edge> edges = explore(runtime, expand);
  graph_ = graph::Digraph(nodes_.size(), edges);
  components_ = graph_.components();
  is_reached_.resize(nodes_.size());
  propagate_outlooks();
}

Reachability::Outlook Reachability::outlook(Node node) const {
  const auto found = numbers_.find(node);
  if (found == numbers_.end()) return {.is_irregular = true};
  return outlooks_[components_.of[found->second]];
}

bool Reachability::reaches(Node from, Node to) {
  const auto goal = numbers_.find(to);
  if (goal == numbers_.end()) return false;
  // Edges lead only to components with lower numbers.
  const std::uint32_t wanted = components_.of[goal->second];
  std::vector<Index> reached = {numbers_.at(from)};
  bool is_found = false;
  for (std::size_t done = 0; done < reached.size() && !is_found; ++done) {
    is_found = components_.of[reached[done]] == wanted;
    if (components_.of[reached[done]] <= wanted) continue;
    for (const graph::Link& link : graph_.links(reached[done])) {
      if (!is_reached_[link.instance]) reached.push_back(link.instance);
      is_reached_[link.instance] = true;
    }
  }
  for (const Index number : reached) is_reached_[number] = false;
  return is_found;
}

Index Reachability::number_of(Node node) {
  const auto [place, is_new] = numbers_.try_emplace(node, static_cast<Index>(nodes_.size()));
  if (is_new) nodes_.push_back(node);
  return place->second;
}

/// Leaves each node's own outlook in outlooks_.
std::vector<graph::Edge> Reachability::explore(Runtime& runtime, const Expand& expand) {
  std::vector<graph::Edge> edges;
  std::vector<Node> successors;
  for (Index number = 0; number < nodes_.size(); ++number) {
    const Unmetered unmetered(runtime.meter);
    successors.clear();
    bool is_regular = false;
    succeeds(runtime, [&] { is_regular = expand(nodes_[number], successors); });
    outlooks_.push_back({.is_doubtful = runtime.meter.is_doubtful, .is_irregular = !is_regular});
    for (const Node successor : successors) edges.push_back({number, number_of(successor)});
  }
  return edges;
}

void Reachability::propagate_outlooks() {
  const std::vector<Outlook> own =
      std::exchange(outlooks_, std::vector<Outlook>(components_.count));
  std::vector<Index> order(nodes_.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](Index left, Index right) { return components_.of[left] < components_.of[right]; });
  for (const Index number : order) {
    Outlook& outlook = outlooks_[components_.of[number]];
    outlook.add(own[number]);
    outlook.add({.has_cycle = components_.is_on_cycle[number]});
    for (const graph::Link& link : graph_.links(number)) {
      outlook.add(outlooks_[components_.of[link.instance]]);
    }
  }
}

bool append_nodes(Runtime& runtime, const Value& aggregate, std::vector<Reachability::Node>& nodes,
                  Reachability::Node tag) {
  if (!aggregate.is_aggregate()) return false;
  for (std::size_t place = 0; place < aggregate.size(); ++place) {
    const Value element = element_at(runtime, aggregate, place);
    if (!element.is(Kind::instance)) return false;
    nodes.push_back(tag | element.instance());
  }
  return true;
}

}  // namespace stepdb::rules
