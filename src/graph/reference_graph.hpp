#pragma once

#include <span>
#include <vector>

#include "graph/search/digraph.hpp"
#include "graph/users.hpp"
#include "mapping/population.hpp"

namespace stepdb::graph {

/// An edge for each reference that leads to an instance, in written order: those of the instance
/// with that index, or of all.
void append_references(const mapping::Instance& instance, Index index, std::vector<Edge>& edges);
std::vector<Edge> references_of(const mapping::Population& population);

/// A model's references, in both directions. The nodes are the indexes of the population, which
/// must outlive the graph. Dangling and external references have no edge. It never changes, so any
/// number of threads may read it.
class ReferenceGraph {
 public:
  explicit ReferenceGraph(const mapping::Population& population);

  const mapping::Population& population() const { return population_; }

  /// What an instance refers to: a link for each reference, in written order.
  std::span<const Link> uses(Index source) const { return forward_.links(source); }
  /// USEDIN with any role: a link for each reference to an instance, by source and then by slot.
  std::span<const Link> users(Index target) const { return backward_.links(target); }

  /// Calls `visit` with the index of each user that the query selects, in file order.
  template <typename Visit>
  void for_each_user(Index target, const UserQuery& query, Visit&& visit) const {
    const auto type_of = [this](Index user) -> auto& {
      return *population_.instances[user].type;
    };
    select_users(users(target), query, type_of, visit);
  }

  /// The members of an inverse attribute, in file order. Where that is no aggregate, a valid model
  /// has exactly one.
  std::vector<Index> inverse(Index target, const express::Attribute& attribute) const;

  /// For searches from used to user.
  const Digraph& backward() const { return backward_; }

 private:
  ReferenceGraph(const mapping::Population& population, const std::vector<Edge>& references);

  const mapping::Population& population_;
  Digraph forward_;
  Digraph backward_;
};

}  // namespace stepdb::graph
