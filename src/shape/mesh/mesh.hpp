#pragma once

#include <array>
#include <vector>

#include "shape/geometry.hpp"

// Triangles and lines, in millimetres, which remember the faces and edges that they stand for.

namespace stepdb::shape {

/// A run of triangles or of segments that is one instance of the file.
struct Span {
  Number number = 0;
  Place first = 0;
  Place end = 0;
  Number shell = 0;  ///< 0 for what is no face.
  Number body = 0;
  bool bounds_solid = false;
};

using Triangle = std::array<Place, 3>;  ///< Anticlockwise, seen from outside.
using Segment = std::array<space::Vector, 2>;

struct Mesh {
  std::vector<space::Vector> points;   ///< No two faces share one, since their normals differ.
  std::vector<space::Vector> normals;  ///< By point.
  std::vector<Triangle> triangles;
  std::vector<Span> faces;
  std::vector<Segment> segments;
  /// Also the outline of a face that could not be meshed, under that face's number.
  std::vector<Span> edges;

  bool is_empty() const { return triangles.empty() && segments.empty(); }
  /// As long as twice the triangle's area.
  space::Vector normal_of(const Triangle& triangle) const {
    const space::Vector& corner = points[triangle[0]];
    return cross(points[triangle[1]] - corner, points[triangle[2]] - corner);
  }
};

/// How closely a mesh follows a curved shape.
struct Fineness {
  double sag = 0.001;  ///< The largest distance from the shape, as a share of the body's diagonal.
  double angle = 0.5;  ///< In radians, between triangles inside a face. Along an edge, half of it.
};

}  // namespace stepdb::shape
