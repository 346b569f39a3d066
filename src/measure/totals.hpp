#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "measure/boxes.hpp"
#include "measure/figures.hpp"

namespace stepdb::measure {

/// A volume, an area or a weight, and where it lies.
struct Mass {
  double size = 0;
  space::Vector moment;  ///< The size times the centroid, which adds up.

  Mass operator+(const Mass& other) const { return {size + other.size, moment + other.moment}; }
  Mass operator*(double factor) const { return {size * factor, moment * factor}; }
  /// Empty if the size is 0.
  std::optional<space::Vector> centroid() const;
};

/// What a figure measures, in its own frame. A value means nothing where `gaps` has a reason.
struct Totals {
  std::optional<std::int64_t> solids = 0;  ///< Empty if there are too many for the type.
  Mass volume;
  Mass solids_area;
  Mass surfaces_area;                   ///< Of the faces that bound no solid.
  std::optional<Mass> weight = Mass();  ///< Empty if a solid has no density.
  Extent extent;
  Gaps gaps;

  bool has_voids = false;
  bool has_curves = false;  ///< As in Figure, but at any depth.

  /// All but the extent, which Boxes gives.
  void add(const Totals& inner, const Use& use);
};

/// The first reason for which any value is not known, since the box needs all of them; or "".
std::string why_no_box(const Totals& totals);
/// Three minima and three maxima. Empty if it is not known, or there is nothing to enclose.
std::optional<std::array<double, 6>> box_of(const Totals& totals);

}  // namespace stepdb::measure
