#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "diff/matching/content_graph.hpp"
#include "diff/matching/groups.hpp"

// Colour refinement over both models at once, with one twist: a group of nodes gets a colour of its
// own only if it is even, with as many old nodes as new. Plain refinement would spread one edit
// over the whole model, until no old node looked like a new one. Here the nodes that an edit
// touches stay behind together, in the colour that they would have had without it.

namespace stepdb::diff {

/// Splits the even groups off every colour, and numbers the colours afresh. Returns, by node,
/// whether its group was uneven.
std::vector<bool> split_evenly(const Models& models, std::vector<Colour>& colours,
                               const std::vector<Hash>& keys);

/// Keeps colours split by their nodes' signatures. The largest part of a split keeps its colour, so
/// no node is recoloured more than a logarithmic number of times.
class Partition {
 public:
  Partition(const Models& models, const ContentGraph& graph, const std::vector<Colour>& colours);

  Colour colour(Node node) const { return nodes_[node].colour; }
  /// A hash of the colours of a node's neighbours, with their roles.
  Hash signature(Node node) const { return nodes_[node].signature; }

  std::span<const Node> members(Colour colour) const {
    return std::span(members_).subspan(classes_[colour].begin, classes_[colour].size());
  }
  /// Whether it has both old and new members, and is more than a pair.
  bool leaves_a_choice(Colour colour) const {
    const Class& found = classes_[colour];
    return found.size() > 2 && found.old_count > 0 && found.old_count < found.size();
  }
  /// Whether an uneven group has stayed behind in it.
  bool is_mixed(Colour colour) const { return classes_[colour].is_mixed; }
  /// The other member of a colour of one old and one new node; otherwise no_node.
  Node partner(Node node) const;

  /// Gives two nodes a colour of their own, and refines the rest. They must share a colour that
  /// leaves a choice.
  void pair(Node old_node, Node new_node);
  /// The same, unless that would show a difference where none is known; then nothing changes. To
  /// keep the time linear, it accepts any pair once the failures have cost too much.
  bool try_pair(Node old_node, Node new_node);

  /// A node that was left in an uneven group, or no_node. It comes again if its signature changes.
  Node take_stray();

 private:
  struct State {
    Hash signature = 0;
    Colour colour = 0;
    std::uint32_t place = 0;  ///< In members_.
  };

  struct Class {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    std::uint32_t old_count = 0;
    bool is_mixed = false;

    std::uint32_t size() const { return end - begin; }
  };

  void count_members(const std::vector<Colour>& colours);
  void set_apart(Node old_node, Node new_node);
  bool refine(bool stops_at_news);
  void split_groups();
  std::uint32_t carve(const Group& group);
  void move_to(Node node, std::uint32_t place);
  void recolour(Colour members_of, Colour colour);
  void undo_from(Colour first);

  const Models& models_;
  const ContentGraph& graph_;
  std::vector<State> nodes_;
  std::vector<Node> members_;    ///< Each colour's stand together.
  std::vector<Class> classes_;   ///< By colour.
  std::vector<Colour> parents_;  ///< By colour: the one that it was split off.

  std::vector<Node> touched_;  ///< Their signatures have changed since they were last grouped.
  std::vector<bool> is_touched_;
  std::vector<Node> strays_;
  std::uint64_t effort_ = 0;  ///< Links followed so far.
  std::int64_t patience_;     ///< The effort that failed tries may still take.

  // The round in hand.
  std::vector<Node> round_;
  Groups groups_;
  std::vector<std::uint32_t> group_of_;     ///< By place in round_.
  std::vector<std::uint32_t> next_places_;  ///< By group: where its next member goes.
};

}  // namespace stepdb::diff
