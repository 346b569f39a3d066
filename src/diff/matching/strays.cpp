#include "diff/matching/strays.hpp"

#include <algorithm>

namespace stepdb::diff {
namespace {

/// No more neighbours than this vote, and one with more candidates says too little to be asked.
constexpr std::size_t widest_poll = 64;

/// A candidate for each vote.
std::vector<Node> poll_neighbours(const Models& models, const ContentGraph& graph,
                                  const Partition& partition, Node node) {
  std::vector<Node> votes;
  for (const Direction direction : {Direction::uses, Direction::users}) {
    const Direction back = direction == Direction::uses ? Direction::users : Direction::uses;
    const std::span<const graph::Link> links = graph.links(node, direction);
    for (const auto [index, role] : links.first(std::min(links.size(), widest_poll))) {
      const Node voter = partition.partner(models.base_of(node) + index);
      if (voter == no_node || graph.links(voter, back).size() > widest_poll) continue;
      for (const graph::Link& link : graph.links(voter, back)) {
        const Node candidate = models.base_of(voter) + link.instance;
        if (link.slot == role && partition.colour(candidate) == partition.colour(node)) {
          votes.push_back(candidate);
        }
      }
    }
  }
  return votes;
}

/// Equal values break a tie. If they do not, the answer is no_node.
Node elect(const Models& models, const ContentGraph& graph, const Partition& partition, Node node) {
  std::vector<Node> votes = poll_neighbours(models, graph, partition, node);
  std::sort(votes.begin(), votes.end());
  Node winner = no_node;
  std::ptrdiff_t best = 0;
  for (auto first = votes.begin(); first != votes.end();) {
    const auto last = std::upper_bound(first, votes.end(), *first);
    const bool has_equal_values = graph.own_values()[*first] == graph.own_values()[node];
    const std::ptrdiff_t score = 2 * (last - first) + (has_equal_values ? 1 : 0);
    if (score >= best) winner = score > best ? *first : no_node;
    best = std::max(best, score);
    first = last;
  }
  return winner;
}

}  // namespace

void pair_strays(const Models& models, const ContentGraph& graph, Partition& partition) {
  for (Node stray = partition.take_stray(); stray != no_node; stray = partition.take_stray()) {
    if (!partition.leaves_a_choice(partition.colour(stray))) continue;
    const Node winner = elect(models, graph, partition, stray);
    if (winner != no_node && elect(models, graph, partition, winner) == stray) {
      partition.pair(std::min(stray, winner), std::max(stray, winner));
    }
  }
}

}  // namespace stepdb::diff
