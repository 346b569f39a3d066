#include "graph/role_pattern.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace stepdb::graph {
namespace {

Error unknown_role(const std::string& message) {
  return {Failure::usage, codes::unknown_role, message};
}

Error unknown_attribute(const express::Entity& entity, const std::string& name) {
  if (const express::Attribute* attribute = entity.find_attribute(name)) {
    if (attribute->kind == express::AttributeKind::inverse) {
      return unknown_role(fmt::format("{}.{} is an inverse attribute; the role behind it is {}.{}",
                                      entity.name, name, attribute->inverse_entity->name,
                                      attribute->inverse_of->name));
    }
    return unknown_role(fmt::format("{}.{} is derived, so it is no role", entity.name, name));
  }
  std::vector<std::string> names;
  for (const express::Entity* ancestor : entity.lineage) {
    for (const express::Attribute* attribute : ancestor->attributes) {
      if (attribute->kind == express::AttributeKind::explicit_) names.push_back(attribute->name);
    }
  }
  return unknown_role(
      fmt::format("{} has no attribute '{}'{}", entity.name, name, did_you_mean(name, names)));
}

}  // namespace

const express::Entity& require_entity(const express::Schema& schema, std::string_view name) {
  if (const express::Entity* entity = schema.find_entity(name)) return *entity;
  std::vector<std::string> names;
  for (const express::Entity* entity : schema.entities()) names.push_back(entity->name);
  throw Error(Failure::usage, codes::unknown_entity,
              fmt::format("the schema {} has no entity '{}'{}", schema.name(), name,
                          did_you_mean(to_lower(name), names)));
}

std::optional<RolePattern> RolePattern::find(const express::Schema& schema, std::string_view entity,
                                             std::string_view attribute) {
  if (parse_unsigned(attribute)) return RolePattern(to_lower(entity) + '.' + to_lower(attribute));
  const express::Entity* found = schema.find_entity(entity);
  const std::optional<Role> role = found != nullptr ? find_role(*found, attribute) : std::nullopt;
  return role ? std::optional(RolePattern(*role)) : std::nullopt;
}

RolePattern RolePattern::require(const express::Schema& schema, std::string_view entity,
                                 std::string_view attribute) {
  if (std::optional<RolePattern> pattern = find(schema, entity, attribute)) return *pattern;
  throw unknown_attribute(require_entity(schema, entity), to_lower(attribute));
}

RolePattern RolePattern::parse(const express::Schema& schema, std::string_view text) {
  const std::vector<std::string_view> names = split(text, '.');
  if (names.size() == 2) return require(schema, names[0], names[1]);
  if (names.size() != 3) {
    throw unknown_role(
        fmt::format("'{}' is no role: write entity.attribute or SCHEMA.ENTITY.ATTRIBUTE", text));
  }
  if (const std::optional<Role> role = find_role(schema, text)) return RolePattern(*role);
  RolePattern pattern = require(schema, names[1], names[2]);
  if (schema.is_partial()) return pattern;
  throw unknown_role(fmt::format("the schema {} has no {} in '{}'; leave that name out",
                                 schema.name(), to_lower(names[1]), names[0]));
}

RoleFilter::RoleFilter(const express::Schema& schema, const std::vector<std::string>& texts) {
  for (const std::string& text : texts) {
    if (!text.empty()) patterns_.push_back(RolePattern::parse(schema, text));
  }
  if (patterns_.size() < texts.size()) patterns_.clear();
}

bool RoleFilter::admits(const mapping::InstanceType& type, std::size_t slot) const {
  return admits_all() || std::any_of(patterns_.begin(), patterns_.end(), [&](const auto& pattern) {
           return pattern.matches(type, slot);
         });
}

}  // namespace stepdb::graph
