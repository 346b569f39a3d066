#pragma once

#include <optional>
#include <vector>

#include "traits/owners.hpp"
#include "traits/records.hpp"

namespace stepdb::traits {

/// A property_definition with one of its representations. The values are that one's items.
struct Property {
  PropertyLink link;
  std::optional<Owner> owner;
  mapping::Node named_material;  ///< As MaterialName::named_item.
};

/// In the order of the property definitions. Those that give only a shape are left out.
std::vector<Property> properties_of(const Owners& owners);

}  // namespace stepdb::traits
