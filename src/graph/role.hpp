#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mapping/instance_type.hpp"

namespace stepdb::graph {

/// One way of using an instance: by an instance of `entity`, through `attribute`.
struct Role {
  const express::Entity* entity = nullptr;
  const express::Attribute* attribute = nullptr;  ///< The first declaration.

  /// Whether a reference in that slot of an instance of that type plays this role. `Type` is a
  /// mapping::InstanceType, or has its `slots` and `is_a` as the evaluator's own layouts do.
  template <typename Type>
  bool is_played_by(const Type& type, std::size_t slot) const {
    return type.slots[slot].attribute == attribute && type.is_a(*entity);
  }

  bool operator==(const Role&) const = default;
};

/// The role that `entity` has through an attribute, in any letter case: its own, inherited,
/// redeclared or renamed. Nothing for an attribute that was first declared as derived or inverse.
std::optional<Role> find_role(const express::Entity& entity, std::string_view attribute_name);

/// What USEDIN's "SCHEMA.ENTITY.ATTRIBUTE" names, in any letter case. Under the built-in core any
/// SCHEMA will do. Nothing for an unknown role, which has no users, and for "", which the caller
/// must take for every role.
std::optional<Role> find_role(const express::Schema& schema, std::string_view qualified_name);

/// "entity.attribute", with the entity that first declares it.
std::string role_name(const mapping::InstanceType& type, std::size_t slot);

}  // namespace stepdb::graph
