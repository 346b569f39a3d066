// Open CASCADE's boxes hold the whole rectangle of a face's parameters, or its poles, and so can be
// much too large. Here each side of a box is pushed out to the farthest of some samples, and then
// uphill from there, so that every side touches the body.

#include "shape/occt/extent.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <Bnd_Box.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "shape/occt/convert.hpp"

namespace stepdb::shape::occt {
namespace {

using space::Vector;

constexpr std::array<Vector, 6> sides = {
    {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}};

double reach_of(const space::Box& box, const Vector& side) {
  return std::max(dot(box.low, side), dot(box.high, side));
}

/// From `at`, takes whichever of `moves` leads higher, and halves them all when none does.
template <typename Parameter, typename Height>
Parameter climb(Parameter at, const std::vector<Parameter>& moves, const Height& height_at) {
  double height = height_at(at);
  double scale = 1;
  for (int round = 0; round < 200 && scale > 1e-5; ++round) {
    const double before = height;
    for (const Parameter& move : moves) {
      const Parameter next = at + move * scale;
      const double tried = height_at(next);
      if (tried <= height) continue;
      height = tried;
      at = next;
    }
    if (height == before) scale /= 2;
  }
  return at;
}

void add_curve(const EdgePath& path, const space::Transform& placement, space::Box& box) {
  const auto point_at = [&](double share) {
    return placement.of_point(to_vector(path.at(std::clamp(share, 0.0, 1.0))));
  };
  std::vector<Vector> points;
  double chord = 0;
  for (int step = 0; step <= path.steps; ++step) {
    points.push_back(point_at(static_cast<double>(step) / path.steps));
    box.add(points.back());
    if (step > 0) chord = std::max(chord, length(points[step] - points[step - 1]));
  }
  for (const Vector& side : sides) {
    const auto farthest = std::max_element(points.begin(), points.end(),
                                           [&](const Vector& left, const Vector& right) {
                                             return dot(left, side) < dot(right, side);
                                           });
    if (dot(*farthest, side) + chord / 2 < reach_of(box, side)) continue;
    const double step = 1.0 / path.steps;
    box.add(point_at(climb(static_cast<double>(farthest - points.begin()) * step, {step, -step},
                           [&](double share) { return dot(point_at(share), side); })));
  }
}

class Bulge {
 public:
  explicit Bulge(const TopoDS_Face& face) : surface_(face), inside_(face, Precision::PConfusion()) {
    constexpr int cells = 12;
    const gp_XY low(surface_.FirstUParameter(), surface_.FirstVParameter());
    const gp_XY cell = (gp_XY(surface_.LastUParameter(), surface_.LastVParameter()) - low) / cells;
    moves_ = {{cell.X(), 0}, {-cell.X(), 0}, {0, cell.Y()}, {0, -cell.Y()}};
    for (int row = 0; row < cells; ++row) {
      for (int column = 0; column < cells; ++column) {
        const gp_XY uv = low + gp_XY(cell.X() * (row + 0.5), cell.Y() * (column + 0.5));
        if (holds(uv)) samples_.emplace_back(uv, point_at(uv));
      }
    }
  }

  void push(const space::Transform& placement, const Vector& side, space::Box& box) const {
    if (samples_.empty()) return;
    const auto height_of = [&](const Vector& point) {
      return dot(placement.of_point(point), side);
    };
    const auto farthest = std::max_element(
        samples_.begin(), samples_.end(), [&](const auto& left, const auto& right) {
          return height_of(left.second) < height_of(right.second);
        });
    // A peak outside the face means that its highest point is on an edge, which the box holds.
    const gp_XY peak = climb(farthest->first, moves_,
                             [&](const gp_XY& uv) { return height_of(point_at(clamped(uv))); });
    box.add(placement.of_point(holds(clamped(peak)) ? point_at(clamped(peak)) : farthest->second));
  }

 private:
  gp_XY clamped(const gp_XY& uv) const {
    return {std::clamp(uv.X(), surface_.FirstUParameter(), surface_.LastUParameter()),
            std::clamp(uv.Y(), surface_.FirstVParameter(), surface_.LastVParameter())};
  }
  bool holds(const gp_XY& uv) const { return inside_.Perform(uv) != TopAbs_OUT; }
  Vector point_at(const gp_XY& uv) const { return to_vector(surface_.Value(uv.X(), uv.Y())); }

  BRepAdaptor_Surface surface_;
  BRepTopAdaptor_FClass2d inside_;
  std::vector<gp_XY> moves_;
  std::vector<std::pair<gp_XY, Vector>> samples_;
};

/// One that surely holds the face.
space::Box loose_box(const Bnd_Box& own, const space::Transform& placement) {
  space::Box box;
  const Vector low = to_vector(own.CornerMin());
  const Vector high = to_vector(own.CornerMax());
  for (const double x : {low.x, high.x}) {
    for (const double y : {low.y, high.y}) {
      for (const double z : {low.z, high.z}) box.add(placement.of_point({x, y, z}));
    }
  }
  return box;
}

}  // namespace

space::Box box_of_edges(const Workpiece& work, const space::Transform& placement) {
  space::Box box;
  for (const Vertex& vertex : work.body.vertices) box.add(placement.of_point(vertex.point));
  for (const EdgePath& path : work.paths) {
    if (!path.is_straight && !path.curve.IsNull()) add_curve(path, placement, box);
  }
  return box;
}

void add_bulges(const TopoDS_Shape& face, const std::vector<space::Transform>& placements,
                std::vector<space::Box>& boxes) {
  for (TopExp_Explorer each(face, TopAbs_FACE); each.More(); each.Next()) {
    const TopoDS_Face& piece = TopoDS::Face(each.Current());
    // What is made of straight lines ends in its edges.
    const GeomAbs_SurfaceType type = BRepAdaptor_Surface(piece, false).GetType();
    if (type <= GeomAbs_Cylinder || type == GeomAbs_SurfaceOfExtrusion) continue;
    Bnd_Box own;
    BRepBndLib::Add(piece, own, false);
    std::optional<Bulge> bulge;
    for (std::size_t i = 0; i < placements.size(); ++i) {
      const space::Box loose = loose_box(own, placements[i]);
      for (const Vector& side : sides) {
        if (reach_of(loose, side) <= reach_of(boxes[i], side)) continue;
        if (!bulge) bulge.emplace(piece);
        bulge->push(placements[i], side, boxes[i]);
      }
    }
  }
}

}  // namespace stepdb::shape::occt
