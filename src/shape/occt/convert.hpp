#pragma once

#include <gp_Ax2.hxx>
#include <gp_Pnt.hxx>

#include "space/vector.hpp"

namespace stepdb::shape::occt {

inline gp_Pnt to_point(const space::Vector& vector) {
  return {vector.x, vector.y, vector.z};
}

inline gp_Dir to_direction(const space::Vector& vector) {
  return {vector.x, vector.y, vector.z};
}

inline gp_Ax2 to_axes(const space::Transform& frame) {
  return {to_point(frame.origin), to_direction(frame.z), to_direction(frame.x)};
}

/// Never NaN, which would pass every test for being too large.
inline double gap_between(const gp_Pnt& one, const gp_Pnt& other) {
  const double gap = one.Distance(other);
  return std::isnan(gap) ? space::Box::far : gap;
}

inline space::Vector to_vector(const gp_Pnt& point) {
  return {point.X(), point.Y(), point.Z()};
}

}  // namespace stepdb::shape::occt
