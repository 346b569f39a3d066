#include "diff/matching/matching.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <tuple>

#include "diff/matching/partition.hpp"
#include "diff/matching/strays.hpp"
#include "diff/value_hash.hpp"

namespace stepdb::diff {
namespace {

/// What two nodes of one colour must share to be paired.
enum class Clue : std::uint8_t {
  content_and_number,  ///< The number only chooses among twins, as a reader of both files would.
  content,
  own_values,
  unique_value,  ///< One attribute's value, which no other candidate has: an identifier, say.
  nothing,
};

struct Likeness {
  Clue clue = Clue::nothing;
  bool has_same_neighbours = true;
};

/// The best first.
constexpr Likeness likenesses[] = {
    {Clue::content_and_number},
    {Clue::content},
    {Clue::unique_value},
    {Clue::own_values},
    {Clue::nothing},
    {Clue::content_and_number, false},
    {Clue::content, false},
    {Clue::unique_value, false},
};
constexpr std::span<const Likeness> twins = std::span(likenesses).first(2);
constexpr std::span<const Likeness> same_neighbours = std::span(likenesses).first(5);

/// An identifier stands among an entity's first attributes.
constexpr std::size_t identifying_slots = 12;

struct Candidate {
  Hash key = 0;
  double measure = 0;
  std::uint64_t number = 0;
  Node node = 0;

  bool operator<(const Candidate& other) const {
    return std::tie(key, measure, number, node) <
           std::tie(other.key, other.measure, other.number, other.node);
  }
};

/// The runs of one key that have a choice in them. The smallest come first, since a rare likeness
/// says the most.
std::vector<std::span<const Candidate>> runs_of(std::span<const Candidate> sorted) {
  std::vector<std::span<const Candidate>> runs;
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    while (end < sorted.size() && sorted[end].key == sorted[first].key) ++end;
    if (end - first > 1) runs.push_back(sorted.subspan(first, end - first));
  }
  std::ranges::stable_sort(runs, {}, &std::span<const Candidate>::size);
  return runs;
}

class Matcher {
 public:
  Matcher(const Models& models, const ContentGraph& graph)
      : models_(models), graph_(graph), partition_(models, graph, first_colours()) {}

  Partners match() {
    pair_strays(models_, graph_, partition_);
    // Edited nodes go first: a free choice elsewhere could tie one to the wrong copy.
    const auto is_edited = [&](Node node) {
      return has_edited_content_[node] || partition_.is_mixed(partition_.colour(node));
    };
    const auto is_any = [](Node) { return true; };
    choose_among(is_edited, same_neighbours);
    choose_among(is_any, twins);
    choose_among(is_any, likenesses);

    Partners partners(models_.size());
    for (Node node = 0; node < models_.size(); ++node) partners[node] = partition_.partner(node);
    return partners;
  }

 private:
  std::vector<Colour> first_colours() {
    std::vector<Colour> colours(models_.size());
    for (Node node = 0; node < models_.size(); ++node) colours[node] = models_.layout(node).kind;
    has_edited_content_ = split_evenly(models_, colours, graph_.contents());
    split_evenly(models_, colours, graph_.own_values());
    split_evenly(models_, colours, graph_.contexts(colours));
    return colours;
  }

  /// Goes through the colours of the wanted nodes, each once. Users come first, since their content
  /// and measure speak for all that is beneath them.
  template <typename Wanted>
  void choose_among(Wanted is_wanted, std::span<const Likeness> allowed) {
    std::vector<bool> is_done(models_.size());
    for (const Node node : graph_.old_from_the_top()) {
      while (true) {
        const Colour colour = partition_.colour(node);
        if (is_done[colour] || !partition_.leaves_a_choice(colour) || !is_wanted(node)) break;
        is_done[colour] = true;
        for (const Likeness likeness : allowed) {
          const std::size_t slots =
              likeness.clue == Clue::unique_value ? models_.layout(node).fields.size() : 1;
          for (std::size_t slot = 0; slot < std::min(slots, identifying_slots); ++slot) {
            pair_alike(colour, likeness, slot);
          }
        }
      }
    }
  }

  Hash clue_of(Node node, Clue clue, std::size_t slot) const {
    const mapping::Instance& instance = models_.instance(node);
    if (clue == Clue::content_and_number) return combine(graph_.contents()[node], instance.number);
    if (clue == Clue::content) return graph_.contents()[node];
    if (clue == Clue::own_values) return graph_.own_values()[node];
    if (clue == Clue::nothing || slot >= instance.values().size()) return 0;
    ValueHasher hasher(models_, node, [&](Node target, Hash) { return graph_.contents()[target]; });
    return hasher.hash(instance.values()[slot], models_.layout(node).fields[slot].shape, 0);
  }

  void pair_alike(Colour colour, Likeness likeness, std::size_t slot) {
    if (!partition_.leaves_a_choice(colour)) return;
    // The measures of twins differ only by noise, which must not override their numbers.
    const bool are_twins = likeness.clue <= Clue::content;
    std::vector<Candidate> candidates;
    for (const Node node : partition_.members(colour)) {
      const Hash neighbours = likeness.has_same_neighbours ? partition_.signature(node) : 0;
      candidates.push_back({combine(neighbours, clue_of(node, likeness.clue, slot)),
                            are_twins ? 0 : graph_.measure(node), models_.instance(node).number,
                            node});
    }
    std::sort(candidates.begin(), candidates.end());
    for (const std::span<const Candidate> run : runs_of(candidates)) {
      if (likeness.clue != Clue::unique_value || run.size() == 2) pair_run(colour, likeness, run);
    }
  }

  /// Pairs the old and the new nodes of a run in the order of their measures.
  void pair_run(Colour colour, Likeness likeness, std::span<const Candidate> run) {
    olds_.clear();
    news_.clear();
    for (const Candidate& candidate : run) {
      (models_.is_old(candidate.node) ? olds_ : news_).push_back(candidate);
    }
    std::size_t refusals = 0;
    while (partition_.leaves_a_choice(colour) && bring_up_next(colour)) {
      const Node old_node = olds_.front().node;
      const Node new_node = news_.front().node;
      if (!likeness.has_same_neighbours || refusals >= news_.size()) {
        if (refusals > 0 && likeness.clue == Clue::content_and_number) return;
        partition_.pair(old_node, new_node);
      } else if (partition_.signature(old_node) == partition_.signature(new_node) &&
                 !partition_.try_pair(old_node, new_node)) {
        // Nodes can look alike from near and differ from afar, as in rings of two sizes.
        news_.push_back(news_.front());
        news_.pop_front();
        ++refusals;
        continue;
      }
      olds_.pop_front();
      news_.pop_front();
      refusals = 0;
      pair_strays(models_, graph_, partition_);
    }
  }

  /// Drops from the two queues what has left the colour, and from the longer one what is not the
  /// nearest. Returns whether both still have a node.
  bool bring_up_next(Colour colour) {
    while (!olds_.empty() && !news_.empty()) {
      auto& longer = olds_.size() > news_.size() ? olds_ : news_;
      const auto& shorter = olds_.size() > news_.size() ? news_ : olds_;
      const auto distance = [&](const Candidate& candidate) {
        return std::abs(candidate.measure - shorter.front().measure);
      };
      if (partition_.colour(olds_.front().node) != colour) {
        olds_.pop_front();
      } else if (partition_.colour(news_.front().node) != colour) {
        news_.pop_front();
      } else if (longer.size() > shorter.size() && distance(longer[1]) < distance(longer[0])) {
        longer.pop_front();
      } else {
        return true;
      }
    }
    return false;
  }

  const Models& models_;
  const ContentGraph& graph_;
  std::vector<bool> has_edited_content_;  ///< By node. Filled while partition_ is made.
  Partition partition_;
  std::deque<Candidate> olds_;
  std::deque<Candidate> news_;
};

}  // namespace

Partners match_instances(const Models& models, const ContentGraph& graph) {
  return Matcher(models, graph).match();
}

}  // namespace stepdb::diff
