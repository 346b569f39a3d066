#include "traits/properties.hpp"

#include <algorithm>

#include "traits/statements.hpp"

namespace stepdb::traits {
namespace {

using mapping::Node;

/// A point is a value, such as a centroid, only outside a shape.
bool has_values(const Node& representation) {
  const bool is_shape = representation.is("shape_representation");
  const std::vector<Node> items = representation["items"].items();
  return std::any_of(items.begin(), items.end(), [&](const Node& item) {
    if (item.is("cartesian_point")) return !is_shape;
    return !item["value_component"].is_unset() || !item["the_value"].is_unset() ||
           item.is("descriptive_representation_item");
  });
}

}  // namespace

std::vector<Property> properties_of(const Owners& owners) {
  MaterialStatements statements(owners.population(), owners.extents());
  std::unordered_map<Index, bool> is_valued;
  std::vector<Property> properties;
  for (const PropertyLink& link : property_links(owners.extents())) {
    const auto [known, is_new] = is_valued.try_emplace(link.representation.index());
    if (is_new) known->second = has_values(link.representation);
    if (!known->second || !link.property.is("property_definition")) continue;
    const std::optional<MaterialName> material = statements.in(link).material;
    for (std::optional<Owner>& owner : or_nobody(owners.of(link.property))) {
      properties.push_back({link, std::move(owner), material ? material->named_item : Node()});
    }
  }
  std::stable_sort(properties.begin(), properties.end(), [](const auto& one, const auto& other) {
    return one.link.property.index() < other.link.property.index();
  });
  return properties;
}

}  // namespace stepdb::traits
