#pragma once

#include <unordered_map>
#include <vector>

#include "structure/structure.hpp"

namespace stepdb::product {

/// What becomes of a part.
enum class Fate : std::uint8_t {
  left_out,
  kept,
  replaced,  ///< A stub, whose uses the caller points at a part of another model.
};

/// The instances of a model that belong to some of its parts.
struct Excerpt {
  std::vector<bool> has;  ///< By instance.
  /// By instance, the slot of a list that gathers things of any parts, such as the items of a
  /// layer. Those that the excerpt lacks are to be left out of it.
  std::unordered_map<mapping::Index, std::uint32_t> collections;
};

/// `fates` is by part. The components of a part that is kept must be kept or replaced.
Excerpt excerpt_of(const mapping::Population& population, const structure::Structure& structure,
                   const std::vector<Fate>& fates);

}  // namespace stepdb::product
