#pragma once

#include <string_view>
#include <vector>

#include "mapping/node.hpp"

// Records read without their schema. The core lacks many subtypes, and all of AP209's entities,
// which still say whose a property is and what a part is made of.

namespace stepdb::traits {

/// The instances that one refers to, in written order.
std::vector<mapping::Node> references_of(const mapping::Population& population,
                                         const mapping::Node& instance);

/// The elements of an aggregate. A lone reference where one is expected reads as a list of one.
std::vector<mapping::Node> listed(const mapping::Node& value);

/// Whether it is an instance of this entity, or is written with that name where the schema has
/// none.
bool goes_by(const mapping::Node& instance, std::string_view entity);

/// A value by its place in the record, from 0.
mapping::Node value_at(const mapping::Population& population, const mapping::Node& instance,
                       std::size_t place);

/// What a property_definition_representation ties together.
struct PropertyLink {
  mapping::Node property;
  mapping::Node representation;
};

/// Both are empty for an instance that is no such link.
PropertyLink as_property_link(const mapping::Population& population, const mapping::Node& instance);

/// All such links that have both ends, in file order.
std::vector<PropertyLink> property_links(const mapping::Extents& extents);

}  // namespace stepdb::traits
