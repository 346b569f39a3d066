#pragma once

#include <optional>
#include <vector>

#include "traits/owners.hpp"
#include "traits/statements.hpp"

namespace stepdb::traits {

/// What a part, or a piece or a use of one, is made of. It has a name, a density, or both.
struct Material {
  mapping::Node source;   ///< The instance that states it.
  mapping::Node subject;  ///< What it is stated for.
  std::optional<Owner> owner;
  std::string_view name;
  std::string_view description;
  std::optional<Density> density;
};

/// In the order of their sources. A material that is stated twice for one subject comes once.
std::vector<Material> materials_of(const Owners& owners);

}  // namespace stepdb::traits
