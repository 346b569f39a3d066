#pragma once

#include "diff/matching/partition.hpp"

namespace stepdb::diff {

/// Pairs the nodes that an edit has left without an exact likeness. Each neighbour that has a
/// partner votes for what that partner has in the same role, and two nodes that win each other's
/// election become a pair.
void pair_strays(const Models& models, const ContentGraph& graph, Partition& partition);

}  // namespace stepdb::diff
