#pragma once

#include <optional>
#include <vector>

#include "graph/neighbours.hpp"
#include "graph/skeleton.hpp"

namespace stepdb::graph {

struct PathOptions {
  /// Follow references only from user to used.
  bool is_directed = false;
  /// Pass through no instance of these. The two ends may be such instances.
  std::vector<const express::Entity*> avoided;
};

struct PathStep {
  Edge reference;
  Direction direction = Direction::uses;  ///< `users` where the step runs against the reference.
};

/// A shortest chain of references from one instance to another; nothing if there is none.
///
/// A chain that runs one way says that one end depends on the other, so it is preferred to a
/// shorter one that turns: first with the references, then against them. Most chains have to turn,
/// since STEP ties things together through a third instance that refers to both.
std::optional<std::vector<PathStep>> shortest_path(const Skeleton& skeleton, Index from, Index to,
                                                   const PathOptions& options = {});

}  // namespace stepdb::graph
