#pragma once

#include "space/vector.hpp"

namespace stepdb::shape {

/// Integrals over faces, which add up. Those of volume mean something once the faces close.
struct Mass {
  double volume = 0;  ///< Negative if the faces look inward.
  double area = 0;
  space::Vector volume_moment;  ///< The volume times its centroid.
  space::Vector area_moment;

  Mass& operator+=(const Mass& other) {
    volume += other.volume;
    area += other.area;
    volume_moment += other.volume_moment;
    area_moment += other.area_moment;
    return *this;
  }
};

}  // namespace stepdb::shape
