#pragma once

#include "mapping/node.hpp"
#include "shape/faults.hpp"

// B-splines of every subtype, with explicit knots. One whose degree, knots, poles and weights do
// not fit together gets a finding, and AlreadyReported is thrown.

namespace stepdb::shape {

SplineCurve read_spline_curve(const mapping::Node& curve, double millimetres, Faults& faults);
SplineSurface read_spline_surface(const mapping::Node& surface, double millimetres, Faults& faults);

/// A polyline is a B-spline of degree 1.
SplineCurve read_polyline(const mapping::Node& polyline, double millimetres);

}  // namespace stepdb::shape
