#include "traits/records.hpp"

#include <algorithm>

namespace stepdb::traits {
namespace {

using mapping::Node;

bool is_property_link(const mapping::InstanceType& type) {
  if (!type.is_known()) {
    return !type.is_complex && (type.name.ends_with("property_definition_representation") ||
                                type.name.ends_with("material_property_representation"));
  }
  return std::any_of(type.entities.begin(), type.entities.end(), [](const express::Entity* entity) {
    return entity->name == "property_definition_representation";
  });
}

}  // namespace

std::vector<Node> references_of(const mapping::Population& population, const Node& instance) {
  std::vector<Node> targets;
  if (!instance) return targets;
  for (const part21::Value& value : instance.instance().values()) {
    part21::for_each_reference(value, [&](const part21::Value& reference) {
      if (const Node target(population, reference); target) targets.push_back(target);
    });
  }
  return targets;
}

std::vector<Node> listed(const Node& value) {
  return value ? std::vector{value} : value.items();
}

bool goes_by(const Node& instance, std::string_view entity) {
  if (!instance) return false;
  const std::vector<std::string>& unknown = instance.instance().type->unknown_names;
  return instance.is(entity) || std::find(unknown.begin(), unknown.end(), entity) != unknown.end();
}

Node value_at(const mapping::Population& population, const Node& instance, std::size_t place) {
  if (!instance || place >= instance.instance().values().size()) return {};
  return {population, instance.instance().values()[place]};
}

PropertyLink as_property_link(const mapping::Population& population, const Node& instance) {
  if (!instance || !is_property_link(*instance.instance().type)) return {};
  if (instance.instance().type->is_known())
    return {instance["definition"], instance["used_representation"]};
  return {value_at(population, instance, 0), value_at(population, instance, 1)};
}

std::vector<PropertyLink> property_links(const mapping::Extents& extents) {
  std::vector<PropertyLink> links;
  for (const Node& each : extents.where(is_property_link)) {
    const PropertyLink link = as_property_link(extents.population(), each);
    if (link.property && link.representation) links.push_back(link);
  }
  return links;
}

}  // namespace stepdb::traits
