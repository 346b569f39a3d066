#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "diff/models.hpp"
#include "graph/neighbours.hpp"
#include "graph/search/digraph.hpp"

namespace stepdb::diff {

/// The references of both models, and what each instance looks like whatever its number.
class ContentGraph {
 public:
  explicit ContentGraph(const Models& models);

  /// The references that a node holds, or those that lead to it, by holder. A link's `instance`
  /// counts from Models::base_of(), and its `slot` is a hash of the role.
  std::span<const graph::Link> links(Node node, Direction direction) const {
    const Side& side = sides_[models_.is_old(node) ? 0 : 1];
    return (direction == Direction::uses ? side.uses : side.users)
        ->links(node - models_.base_of(node));
  }

  /// By node: a hash of its own values, with all references alike.
  const std::vector<Hash>& own_values() const { return own_values_; }
  /// By node: a hash of its values and of all that it needs. It looks one step into a cycle.
  const std::vector<Hash>& contents() const { return contents_; }
  /// A number that is near another node's if all the reals beneath the two are near.
  double measure(Node node) const { return measures_[node]; }

  /// By node: a hash of its colour and the colours of all that depends on it.
  std::vector<Hash> contexts(const std::vector<std::uint32_t>& colours) const;

  /// The old nodes, users before what they use.
  std::span<const Node> old_from_the_top() const { return sides_[0].from_the_top; }

 private:
  struct Side {
    Node base = 0;
    std::optional<graph::Digraph> uses;
    std::optional<graph::Digraph> users;
    std::vector<std::uint32_t> components;  ///< The strongly connected ones.
    std::vector<Node> from_the_top;
  };

  void build(Side& side, Node base, Node count);
  std::vector<graph::Edge> read_values(Node base, Node count);
  void hash_contents(const Side& side);

  const Models& models_;
  std::array<Side, 2> sides_;
  std::vector<Hash> own_values_;
  std::vector<Hash> contents_;
  std::vector<double> measures_;
};

}  // namespace stepdb::diff
