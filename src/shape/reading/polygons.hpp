#pragma once

#include <array>
#include <map>
#include <span>
#include <unordered_map>

#include "shape/body.hpp"

namespace stepdb::shape {

/// Gives polygons the vertices and edges that a file leaves implicit. Corners at exactly the same
/// place are one vertex, and sides between the same vertices are one edge.
class Polygons {
 public:
  explicit Polygons(Body& body) : body_(body) {}

  /// `number` is that of its cartesian_point, or 0.
  Place corner(const space::Vector& point, Number number);

  /// Sides of no length are left out.
  std::vector<EdgeUse> sides(std::span<const Place> corners);

 private:
  Body& body_;
  std::map<std::array<double, 3>, Place> corners_;
  std::unordered_map<std::uint64_t, Place> sides_;
};

}  // namespace stepdb::shape
