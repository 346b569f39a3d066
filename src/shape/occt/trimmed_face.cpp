#include "shape/occt/trimmed_face.hpp"

#include <BRepLib_MakeFace.hxx>
#include <BRep_Builder.hxx>
#include <ElSLib.hxx>
#include <Geom2d_Line.hxx>
#include <Geom_SphericalSurface.hxx>
#include <ShapeBuild_ReShape.hxx>
#include <ShapeCustom_Surface.hxx>
#include <ShapeFix_Face.hxx>
#include <ShapeFix_Wire.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>

#include <map>

#include "shape/occt/convert.hpp"
#include "shape/occt/trace.hpp"

namespace stepdb::shape::occt {
namespace {

class WireMaker {
 public:
  explicit WireMaker(const Workpiece& work) : work_(work) {}

  /// Null if the loop has no extent. It runs backward if `is_forward` is false.
  TopoDS_Wire wire_of(const Loop& loop, bool is_forward) {
    TopoDS_Wire wire;
    for (std::size_t i = 0; i < loop.edges.size(); ++i) {
      const EdgeUse use = loop.edges[is_forward ? i : loop.edges.size() - 1 - i];
      const EdgePath& path = work_.paths[use.edge];
      if (path.first == path.last) continue;
      if (wire.IsNull()) builder_.MakeWire(wire);
      const bool is_along = (use.is_forward == is_forward) == path.is_along;
      builder_.Add(wire, edge_of(use.edge).Oriented(is_along ? TopAbs_FORWARD : TopAbs_REVERSED));
    }
    if (!wire.IsNull()) wire.Closed(true);
    return wire;
  }

 private:
  /// It runs with its curve.
  const TopoDS_Edge& edge_of(Place place) {
    TopoDS_Edge& made = edges_[place];
    if (!made.IsNull()) return made;
    const Edge& edge = work_.body.edges[place];
    const EdgePath& path = work_.paths[place];
    builder_.MakeEdge(made, path.curve, Precision::Confusion());
    builder_.Add(made, vertex_of(edge.start, path.start_gap)
                           .Oriented(path.is_along ? TopAbs_FORWARD : TopAbs_REVERSED));
    builder_.Add(made, vertex_of(edge.end, path.end_gap)
                           .Oriented(path.is_along ? TopAbs_REVERSED : TopAbs_FORWARD));
    builder_.Range(made, path.first, path.last);
    return made;
  }

  const TopoDS_Vertex& vertex_of(Place place, double gap) {
    TopoDS_Vertex& made = vertices_[place];
    if (made.IsNull())
      builder_.MakeVertex(made, to_point(work_.body.vertices[place].point), Precision::Confusion());
    builder_.UpdateVertex(made, 1.001 * gap);
    return made;
  }

  const Workpiece& work_;
  BRep_Builder builder_;
  std::map<Place, TopoDS_Edge> edges_;
  std::map<Place, TopoDS_Vertex> vertices_;
};

/// Far from its surface a loop bounds nothing, and Open CASCADE may search without end.
void require_close(const Workpiece& work, const Trace& trace) {
  for (const std::vector<Sample>& samples : trace) {
    for (const Sample& sample : samples) {
      const EdgePath& path = work.paths[sample.edge];
      const double gap = std::max({sample.spot.gap, path.start_gap, path.end_gap});
      if (gap >= std::max(work.box.diagonal() / 20, work.body.uncertainty))
        throw Standard_ConstructionError("its vertices, edges and surface lie far apart");
    }
  }
}

/// A face that is inside out is taken as its loops have it, since they agree with its neighbours.
bool looks_along_normal(const Face& face, const FaceSurface& surface, const Sense& sense) {
  const bool is_turned = sense.fault == FaceFault::Kind::inside_out ||
                         (!surface.has_agreed_normal && sense.is_larger_side);
  return face.same_sense != is_turned;
}

/// Open CASCADE loses its way along an edge that crosses a sphere's pole. Any axis gives the same
/// sphere, so this takes one that is clear of the edges.
SurfaceHandle with_clear_poles(const gp_Sphere& sphere, const Trace& trace) {
  const auto nearness_of = [&](const gp_Dir& axis) {
    double most = 0;
    for (const std::vector<Sample>& samples : trace) {
      for (const Sample& sample : samples) {
        most = std::max(most, std::abs(gp_Vec(sphere.Location(), sample.point).Dot(axis)));
      }
    }
    return most / sphere.Radius();
  };
  gp_Ax3 axes = sphere.Position();
  double nearness = nearness_of(axes.Direction());
  // They spiral evenly over half of the sphere, by the golden angle.
  constexpr int candidates = 40;
  for (int i = 0; i < candidates && nearness > 0.9; ++i) {
    const gp_Pnt point = ElSLib::Value(2.39996 * i, std::asin((i + 0.5) / candidates), sphere);
    const gp_Dir axis(gp_Vec(sphere.Location(), point));
    const double tried = nearness_of(axis);
    if (tried >= nearness) continue;
    nearness = tried;
    axes = gp_Ax3(sphere.Location(), axis);
  }
  return new Geom_SphericalSurface(axes, sphere.Radius());
}

/// The same surface, in the form in which Open CASCADE can give it the seam that it lacks.
SurfaceHandle surface_to_trim(const Face& face, const Chart& chart, const Trace& trace) {
  if (has_seam(face)) return chart.surface();
  if (chart.type() == GeomAbs_Sphere)
    return with_clear_poles(GeomAdaptor_Surface(chart.surface()).Sphere(), trace);
  const SurfaceHandle periodic = ShapeCustom_Surface(chart.surface()).ConvertToPeriodic(false);
  return periodic.IsNull() ? chart.surface() : periodic;
}

/// A face that caps a surface ends in a pole. Open CASCADE closes it there by itself only on
/// elementary surfaces. `winding` is that of the other wires, in the pole's free parameter.
void close_at_pole(TopoDS_Face& face, const Chart& chart, const Chart::Pole& pole, int winding,
                   double tolerance) {
  std::array<double, 4> bounds = {};
  chart.surface()->Bounds(bounds[0], bounds[1], bounds[2], bounds[3]);
  const bool is_along_u = pole.fixed == 1;
  const double low = bounds.at(is_along_u ? 0 : 2);
  const double high = bounds.at(is_along_u ? 1 : 3);
  const double middle = is_along_u ? (bounds[2] + bounds[3]) / 2 : (bounds[0] + bounds[1]) / 2;
  const bool is_on_left = (pole.value > middle) == ((winding > 0) == is_along_u);
  if (winding == 0 || !is_on_left) return;

  const BRep_Builder builder;
  TopoDS_Vertex tip;
  builder.MakeVertex(tip, pole.point, tolerance);
  TopoDS_Edge edge;
  builder.MakeEdge(edge);
  const Handle(Geom2d_Curve) side = is_along_u ? new Geom2d_Line({0, pole.value}, {1, 0})
                                               : new Geom2d_Line({pole.value, 0}, {0, 1});
  builder.UpdateEdge(edge, side, face, tolerance);
  builder.Degenerated(edge, true);
  builder.Add(edge, tip.Oriented(TopAbs_FORWARD));
  builder.Add(edge, tip.Oriented(TopAbs_REVERSED));
  builder.Range(edge, face, low, high);
  TopoDS_Wire wire;
  builder.MakeWire(wire);
  builder.Add(wire, winding > 0 ? edge.Reversed() : edge);
  builder.Add(face, wire);
}

TopoDS_Shape completed(const TopoDS_Face& face, const Workpiece& work) {
  ShapeFix_Face fixer(face);
  fixer.SetContext(new ShapeBuild_ReShape);
  const double widest = largest_harmless_gap * work.box.diagonal();
  fixer.SetPrecision(std::clamp(work.body.uncertainty, Precision::Confusion(),
                                std::max(widest / 100, Precision::Confusion())));
  fixer.SetMaxTolerance(std::max(10 * widest, work.body.uncertainty));
  // These searches take most of the time, and change no integral.
  fixer.FixIntersectingWiresMode() = 0;
  fixer.FixWireTool()->FixSelfIntersectionMode() = 0;
  fixer.Perform();
  return fixer.Context()->Apply(fixer.Result());
}

}  // namespace

TopoDS_Shape trimmed_face(Workpiece& work, const Face& face) {
  std::optional<FaceSurface> surface = work.surface_of(face);
  if (!surface) throw Standard_ConstructionError("an edge of it has no usable curve");
  Chart& chart = surface->chart;
  const Trace trace = trace_of(work, face, chart);
  require_close(work, trace);
  const bool is_along = looks_along_normal(face, *surface, sense_of(work, face, chart, trace));
  const SurfaceHandle basis = surface_to_trim(face, chart, trace);
  const BRep_Builder builder;
  TopoDS_Face made;
  builder.MakeFace(made, basis, Precision::Confusion());
  WireMaker maker(work);
  for (const Loop& loop : face.loops) {
    const TopoDS_Wire wire = maker.wire_of(loop, is_along);
    if (!wire.IsNull()) builder.Add(made, wire);
  }
  if (chart.type() > GeomAbs_Torus && !chart.poles.empty()) {
    const std::array<int, 2> windings = windings_of(face, chart, trace);
    for (const Chart::Pole& pole : chart.poles) {
      close_at_pole(made, chart, pole, windings.at(1 - pole.fixed) * (is_along ? 1 : -1),
                    work.body.uncertainty);
    }
  }
  TopoDS_Shape result = made;
  if (made.NbChildren() == 0) {
    if (chart.periods[0] == 0 || chart.type() <= GeomAbs_Cone)
      throw Standard_ConstructionError("it has no edge, and its surface is not closed");
    result = BRepLib_MakeFace(basis, Precision::Confusion()).Face();
  } else if (chart.type() != GeomAbs_Plane) {
    result = completed(made, work);
  }
  return is_along ? result : result.Reversed();
}

}  // namespace stepdb::shape::occt
