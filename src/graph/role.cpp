#include "graph/role.hpp"

#include "base/text.hpp"

namespace stepdb::graph {

std::optional<Role> find_role(const express::Entity& entity, std::string_view attribute_name) {
  const express::Attribute* attribute = entity.find_attribute(to_lower(attribute_name));
  if (attribute == nullptr || attribute->original->kind != express::AttributeKind::explicit_) {
    return std::nullopt;
  }
  return Role{&entity, attribute->original};
}

std::optional<Role> find_role(const express::Schema& schema, std::string_view qualified_name) {
  const std::vector<std::string_view> names = split(qualified_name, '.');
  if (names.size() != 3) return std::nullopt;
  const express::Entity* entity =
      schema.find_qualified(qualified_name.substr(0, qualified_name.rfind('.'))).entity;
  if (entity == nullptr && schema.is_partial()) entity = schema.find_entity(names[1]);
  if (entity == nullptr) return std::nullopt;
  return find_role(*entity, names[2]);
}

std::string role_name(const mapping::InstanceType& type, std::size_t slot) {
  return type.slots[slot].entity_name + '.' + type.slots[slot].attribute_name;
}

}  // namespace stepdb::graph
