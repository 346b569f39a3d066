#pragma once

#include "structure/structure.hpp"

namespace stepdb::structure {

/// Fills in Part::occurrences, `top_down` and `cycle` from the occurrences and the roots. An
/// assembly of the first model that no root leads to, as happens on a cycle, becomes a root.
void put_in_order(Structure& structure);

/// By part, its place in `top_down`; for one that is not there, the number of parts.
std::vector<std::size_t> ranks_of(const Structure& structure);

/// Whether an occurrence leads back up. Without all that do, there is no cycle.
inline bool closes_a_cycle(const Occurrence& occurrence, const std::vector<std::size_t>& ranks) {
  return ranks[occurrence.child] <= ranks[occurrence.parent];
}

}  // namespace stepdb::structure
