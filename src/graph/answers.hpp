#pragma once

#include <functional>
#include <optional>

#include "graph/cycles/cycles.hpp"
#include "graph/neighbours.hpp"
#include "stepdb/references.hpp"

// The questions that a user asks about a stored model's references. They take names as typed, and
// throw if the schema has no such thing. The answers are plain data, which outlives the reader.

namespace stepdb::graph {

/// As Instance::follow().
void follow_references(store::InstanceReader& reader, Index start,
                       const ReferencesQuestion& question,
                       const std::function<void(const ReachedInstance&)>& visit);

/// The chain that shortest_path() prefers; nothing if there is none.
std::optional<Chain> path_between(store::InstanceReader& reader, Index start, Index end,
                                  const PathQuestion& question = {});

/// The reader must have been opened with Depth::everything, or the schema's functions are not seen.
CyclesAnswer cycles_of(store::InstanceReader& reader, const CyclesQuestion& question = {});

}  // namespace stepdb::graph
