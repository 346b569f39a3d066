#pragma once

#include "diff/diff.hpp"
#include "stepdb/pmi.hpp"

namespace stepdb::diff {

/// The tolerances, dimensions and datums that read differently or apply to other geometry: the
/// removed and changed ones in the old model's order, then the added ones.
std::vector<PmiChange> compare_pmi(const mapping::Population& before,
                                   const mapping::Population& after, const Differences& differences,
                                   double tolerance);

}  // namespace stepdb::diff
