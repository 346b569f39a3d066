#pragma once

#include <optional>
#include <vector>

#include "traits/owners.hpp"
#include "traits/styles.hpp"

namespace stepdb::traits {

/// A colour that holds for an item: no other styled item overrides it there.
struct Colour {
  mapping::Node styled_item;
  mapping::Node item;
  std::optional<Owner> owner;
  /// What it is confined to besides a use, such as a saved view or a layer. Mostly there is none.
  mapping::Node context;
  Shade shade;
};

/// In the order of the styled items.
std::vector<Colour> colours_of(const Owners& owners);

}  // namespace stepdb::traits
