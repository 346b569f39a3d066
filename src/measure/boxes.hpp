#pragma once

#include <array>
#include <map>
#include <vector>

#include "measure/figures.hpp"

// The box of a turned body does not follow from the body's own box. So a figure needs one box for
// each way in which it is turned in any figure above it, and those ways can double at each level.
// Shifts, scales, mirrors and quarter turns cost nothing; the other turns have a bound, beyond
// which a box is only known to enclose its figure.

namespace stepdb::measure {

struct Extent {
  space::Box box;
  bool is_tight = true;
};

class Boxes {
 public:
  /// Works out the turns. `order` is bottom_up(figures); both must outlive this.
  Boxes(const std::vector<Figure>& figures, const std::vector<std::size_t>& order);

  /// The rotations under which a body's box is wanted. The first is none at all.
  const std::vector<space::Transform>& turns_of(std::size_t body) const {
    return turned_[body].turns;
  }
  /// One for each of those.
  void set(std::size_t body, const std::vector<space::Box>& boxes);

  /// Each figure's extent in its own frame, once the bodies' boxes are set.
  std::vector<Extent> gather();

 private:
  using TurnKey = std::array<double, 9>;

  struct Turned {
    std::map<TurnKey, std::size_t> places;  ///< In the two vectors.
    std::vector<space::Transform> turns;
    std::vector<Extent> extents;
  };

  Extent extent_of(std::size_t figure, const space::Transform& placement) const;

  const std::vector<Figure>& figures_;
  const std::vector<std::size_t>& order_;
  std::vector<Turned> turned_;
};

}  // namespace stepdb::measure
