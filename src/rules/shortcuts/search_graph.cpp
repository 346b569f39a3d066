#include "rules/shortcuts/search_graph.hpp"

#include "rules/runtime/activation.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {
namespace {

constexpr graph::Reachability::Marks doubtful_mark = 1;
constexpr graph::Reachability::Marks irregular_mark = 2;

}  // namespace

void SearchGraph::Outlook::add(const Outlook& other) {
  has_cycle = has_cycle || other.has_cycle;
  is_doubtful = is_doubtful || other.is_doubtful;
  is_irregular = is_irregular || other.is_irregular;
}

SearchGraph::SearchGraph(Runtime& runtime, std::span<const Index> seeds, const Expand& expand)
    : reachability_(explore(runtime, seeds, expand)) {}

SearchGraph::Outlook SearchGraph::outlook(Node node) const {
  const auto found = numbers_.find(node);
  if (found == numbers_.end()) return {.is_irregular = true};
  const graph::Reachability::Marks marks = reachability_.marks_from(found->second);
  return {reachability_.leads_to_cycle(found->second), (marks & doubtful_mark) != 0,
          (marks & irregular_mark) != 0};
}

bool SearchGraph::reaches(Node from, Node to) {
  const auto goal = numbers_.find(to);
  return goal != numbers_.end() && reachability_.reaches(numbers_.at(from), goal->second);
}

Index SearchGraph::number_of(Node node) {
  const auto [place, is_new] = numbers_.try_emplace(node, static_cast<Index>(nodes_.size()));
  if (is_new) nodes_.push_back(node);
  return place->second;
}

graph::Reachability SearchGraph::explore(Runtime& runtime, std::span<const Index> seeds,
                                         const Expand& expand) {
  numbers_.reserve(2 * seeds.size());
  for (const Index seed : seeds) number_of(seed);
  std::vector<graph::Reachability::Marks> marks;
  std::vector<graph::Edge> edges;
  std::vector<Node> successors;
  for (Index number = 0; number < nodes_.size(); ++number) {
    const Unmetered unmetered(runtime.meter);
    successors.clear();
    bool is_regular = false;
    succeeds(runtime, [&] { is_regular = expand(nodes_[number], successors); });
    marks.push_back((runtime.meter.is_doubtful ? doubtful_mark : 0) |
                    (is_regular ? 0 : irregular_mark));
    for (const Node successor : successors) edges.push_back({number, number_of(successor)});
  }
  return {marks, edges};
}

bool append_nodes(Runtime& runtime, const Value& aggregate, std::vector<Node>& nodes, Node tag) {
  if (!aggregate.is_aggregate()) return false;
  for (std::size_t place = 0; place < aggregate.size(); ++place) {
    const Value element = element_at(runtime, aggregate, place);
    if (!element.is(Kind::instance)) return false;
    nodes.push_back(tag | element.instance());
  }
  return true;
}

}  // namespace stepdb::rules
