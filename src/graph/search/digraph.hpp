#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "part21/value.hpp"

// Directed graphs over the numbers 0 to n - 1, stored and searched by Boost.Graph. Every algorithm
// here takes linear time and keeps its stack on the heap.

namespace stepdb::graph {

using part21::Index;

struct Edge {
  Index from = 0;
  Index to = 0;
  /// For a reference, which of the source's values holds it. The algorithms only carry it along.
  std::uint32_t slot = 0;

  bool operator==(const Edge&) const = default;
};

/// An edge, seen from one of its ends.
struct Link {
  Index instance = 0;      ///< The other end.
  std::uint32_t slot = 0;  ///< As in Edge.

  bool operator==(const Link&) const = default;
};

/// The strongly connected components of a graph.
struct Components {
  /// By node. An edge between two components always leads to the one with the lower number.
  std::vector<std::uint32_t> of;
  std::uint32_t count = 0;
  /// By node: whether it can reach itself, by one edge or more.
  std::vector<bool> is_on_cycle;
};

enum class Orientation : std::uint8_t { as_given, reversed };

/// Compressed sparse rows. It never changes, so any number of threads may read it.
class Digraph {
 public:
  /// The edges may come in any order, and may repeat.
  Digraph(std::size_t node_count, std::span<const Edge> edges,
          Orientation orientation = Orientation::as_given);
  Digraph(Digraph&&) noexcept;
  Digraph& operator=(Digraph&&) noexcept;
  ~Digraph();

  std::size_t node_count() const;

  /// The edges that leave a node, in the order in which they were given.
  std::span<const Link> links(Index node) const;

  /// Searches breadth first, and returns the edge by which each node was first reached, in that
  /// order. The starts, which must differ from each other, count as reached already.
  std::vector<Edge> search(std::span<const Index> starts) const;

  Components components() const;

  /// For the other searches of this folder; rows.hpp defines it.
  struct Rows;
  const Rows& rows() const { return *rows_; }

 private:
  std::unique_ptr<const Rows> rows_;
};

}  // namespace stepdb::graph
