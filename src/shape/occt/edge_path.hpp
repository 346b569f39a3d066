#pragma once

#include "shape/occt/geometry.hpp"

namespace stepdb::shape::occt {

/// The stretch of its curve that an edge covers.
struct EdgePath {
  CurveHandle curve;  ///< Null if the edge has none that can be used.
  double first = 0;   ///< Never above `last`, and equal to it for an edge that is a single point.
  double last = 0;
  bool is_along = true;       ///< The edge starts at `first`.
  bool is_misstated = false;  ///< The file says that it runs the other way.
  bool is_straight = false;
  double start_gap = 0;  ///< From the edge's vertices to the curve.
  double end_gap = 0;
  int steps = 1;  ///< So many chords follow it closely enough to tell which way it goes round.

  /// `share` runs from 0 at the edge's start to 1 at its end.
  gp_Pnt at(double share) const {
    return curve->Value(std::lerp(first, last, is_along ? share : 1 - share));
  }
};

EdgePath path_of(const Body& body, const Edge& edge, Geometry& geometry);

}  // namespace stepdb::shape::occt
