#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graph/role.hpp"

namespace stepdb::graph {

/// A role as a user names it. Unlike EXPRESS, a user can also name a value that the schema has no
/// attribute for, as role_name() does: by its entity and its place, "unknown_entity.3".
class RolePattern {
 public:
  explicit RolePattern(Role role) : role_(role) {}

  /// In any letter case. Nothing if the schema has no such role.
  static std::optional<RolePattern> find(const express::Schema& schema, std::string_view entity,
                                         std::string_view attribute);
  /// The same, but a wrong call says what is wrong and suggests a name.
  static RolePattern require(const express::Schema& schema, std::string_view entity,
                             std::string_view attribute);
  /// From "SCHEMA.ENTITY.ATTRIBUTE" or "entity.attribute"; throws as require() does.
  static RolePattern parse(const express::Schema& schema, std::string_view text);

  bool matches(const mapping::InstanceType& type, std::size_t slot) const {
    return role_ ? role_->is_played_by(type, slot) : role_name(type, slot) == name_;
  }

 private:
  explicit RolePattern(std::string name) : name_(std::move(name)) {}

  std::optional<Role> role_;
  std::string name_;
};

/// Lets through the references that play any of some roles; with no roles, all of them.
class RoleFilter {
 public:
  RoleFilter() = default;
  /// Each text is as for RolePattern::parse(), or "", which is every role.
  RoleFilter(const express::Schema& schema, const std::vector<std::string>& texts);

  bool admits_all() const { return patterns_.empty(); }
  bool admits(const mapping::InstanceType& type, std::size_t slot) const;

 private:
  std::vector<RolePattern> patterns_;
};

/// The entity of that name; throws with a suggestion if there is none.
const express::Entity& require_entity(const express::Schema& schema, std::string_view name);

}  // namespace stepdb::graph
