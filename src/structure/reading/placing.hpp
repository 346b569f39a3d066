#pragma once

#include <functional>
#include <vector>

#include "structure/reading/frames.hpp"
#include "structure/reading/ties.hpp"

namespace stepdb::structure {

/// One part's shape in another's, as a mapped item or a relationship states it.
struct Placing {
  mapping::Node instance;
  std::size_t parent = 0;
  std::size_t child = 0;
  std::optional<space::Transform> placement;  ///< Empty if it cannot be read.
};

/// Where a representation lies in a part's frame; nothing if it is none of that part's.
using FrameInPart =
    std::function<std::optional<space::Transform>(const mapping::Node&, std::size_t part)>;

/// Places the usages. `mapped` is what the parts' shapes hold of each other: each is matched with
/// a usage, or else becomes an occurrence of its own.
void place_occurrences(Draft& draft, const Ties& ties, Frames& frames,
                       const FrameInPart& frame_in_part, const std::vector<Placing>& mapped);

}  // namespace stepdb::structure
