#pragma once

#include <cstdint>
#include <vector>

#include "shape/geometry.hpp"

// A solid or a surface model as plain data, in millimetres, which the checks here and the module
// both work on. It is the file's own structure with nothing mended. Only the flags that reverse a
// shell, a face or a bound are worked in, so that every loop runs as its face uses it.

namespace stepdb::shape {

struct Vertex {
  Number number = 0;  ///< 0 for a corner of a tessellation, which is no instance.
  Number point_number = 0;
  space::Vector point;
};

struct Edge {
  Number number = 0;  ///< 0 for the side of a polygon, which is straight and has no curve.
  Place start = 0;
  Place end = 0;
  Place curve = nowhere;  ///< Also `nowhere` if it could not be read.
  bool same_sense = true;
};

struct EdgeUse {
  Place edge = 0;
  bool is_forward = true;
};

/// Seen from outside, the face lies to its left.
struct Loop {
  Number bound = 0;
  bool is_outer = false;       ///< The file says so.
  std::vector<EdgeUse> edges;  ///< Empty for a vertex_loop.
  Place vertex = nowhere;      ///< That of a vertex_loop.
};

struct Face {
  Number number = 0;  ///< The triangles of one tessellated face share it.
  Place surface = nowhere;
  bool same_sense = true;
  std::vector<Loop> loops;
};

enum class ShellRole : std::uint8_t {
  outer,
  void_,
  closed_sheet,  ///< A closed_shell of a surface model.
  open_sheet,
};

struct Shell {
  Number number = 0;
  ShellRole role = ShellRole::outer;
  Place first_face = 0;
  Place end_face = 0;

  bool bounds_solid() const { return role == ShellRole::outer || role == ShellRole::void_; }
};

enum class BodyForm : std::uint8_t { exact, faceted, tessellated };

struct Body {
  Number number = 0;
  BodyForm form = BodyForm::exact;
  bool has_length_unit = true;  ///< If not, its numbers are as the file has them.
  double uncertainty = 0;
  std::vector<Curve> curves;  ///< Each comes after those that it is made from; so with surfaces.
  std::vector<Surface> surfaces;
  std::vector<Vertex> vertices;
  std::vector<Edge> edges;
  std::vector<Face> faces;
  std::vector<Shell> shells;

  bool is_solid() const { return !shells.empty() && shells.front().bounds_solid(); }
  Place start_of(EdgeUse use) const {
    return use.is_forward ? edges[use.edge].start : edges[use.edge].end;
  }
  Place end_of(EdgeUse use) const { return start_of({use.edge, !use.is_forward}); }

  /// Curved edges and faces may reach beyond it.
  space::Box box_of_vertices() const {
    space::Box box;
    for (const Vertex& vertex : vertices) box.add(vertex.point);
    return box;
  }
};

/// A gap that is above the uncertainty and above this share of the body's diagonal is an error.
constexpr double largest_harmless_gap = 0.001;

}  // namespace stepdb::shape
