#pragma once

#include <optional>

#include "mapping/node.hpp"
#include "space/vector.hpp"

// Points, directions and placements, as ISO 10303-42 defines them. `millimetres` is the size of
// the length unit that they are written in. Each gives nothing for what cannot be read.

namespace stepdb::space {

/// A list of one to three numbers.
std::optional<Vector> coordinates_in(const mapping::Node& list);

/// A cartesian_point.
std::optional<Vector> point_of(const mapping::Node& point, double millimetres);

/// A direction, at length 1.
std::optional<Vector> direction_of(const mapping::Node& direction);

/// What takes local coordinates to the outer ones, for any placement or
/// cartesian_transformation_operator. Only the latter can scale or mirror.
std::optional<Transform> transform_of(const mapping::Node& placement, double millimetres);

}  // namespace stepdb::space
