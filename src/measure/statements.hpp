#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mapping/node.hpp"

// The validation properties that a file states, after the CAx-IF's recommended practices. Newer
// files put several in one unnamed representation, so an item's name says most.

namespace stepdb::measure {

enum class Property : std::uint8_t {
  volume,
  area,
  wetted_area,  ///< Without the faces of voids.
  centroid,
  surfaces_area,  ///< Of faces that bound no solid.
  surfaces_centroid,
  box,
  tessellated_area,
  tessellated_centroid,
  tessellated_box,
  children,
  notional_centroid,
  other,  ///< One that is not compared.
};

/// As in StatedValue::property.
std::string_view name_of(Property property);

/// The power of a length that its numbers are: 3 for a volume, 0 for a count.
int dimension_of(Property property);

constexpr bool is_of_tessellation(Property property) {
  return property >= Property::tessellated_area && property <= Property::tessellated_box;
}

constexpr bool is_of_assembly(Property property) {
  return property == Property::children || property == Property::notional_centroid;
}

struct Statement {
  Property property = Property::other;
  /// What it is stated of: a product_definition, a usage, a shape_aspect, or anything else.
  mapping::Node subject;
  mapping::Node item;
  std::optional<double> millimetres;  ///< The length unit of its representation.
  std::vector<double> numbers;        ///< As written; empty if they cannot be read.
  /// What turns those into millimetres, by the unit that the file gives for them.
  std::optional<double> factor;
};

/// In file order. Beyond a few dozen in one representation, an `other` stands for the rest.
std::vector<Statement> statements_in(const mapping::Population& population);

}  // namespace stepdb::measure
