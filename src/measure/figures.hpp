#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "space/vector.hpp"

// All that is ever measured is a figure: a body, or other figures in their places. A part is one,
// and so is an occurrence or a shape aspect of which the file states a value. A figure is worked
// out once, however many paths lead to it. A `std::size_t` is a place among all figures.

namespace stepdb::measure {

struct Use {
  std::size_t figure = 0;
  space::Transform placement;  ///< It may scale and mirror, but not shear.
  std::int64_t quantity = 1;
};

/// Why values are not known. Each is empty if they are.
struct Gaps {
  std::string contents;  ///< Of any value: something is missing from the figure.
  std::string solids;    ///< Of what its solids measure.
  std::string surfaces;  ///< Of what its other faces measure.
  std::string places;    ///< Of its centroids and its box.

  /// Keeps the first reason of each sort.
  void add(const Gaps& other);
};

struct Figure {
  std::vector<Use> uses;
  Gaps gaps;
  bool has_curves = false;        ///< Or points, of its own and outside its bodies.
  std::optional<double> density;  ///< Of all its solids, in any unit that all figures share.
};

/// Each figure after all that it uses. Those that lead to a cycle are left out.
std::vector<std::size_t> bottom_up(const std::vector<Figure>& figures);

}  // namespace stepdb::measure
