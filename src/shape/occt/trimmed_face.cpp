#include "shape/occt/trimmed_face.hpp"

#include <BRepLib_MakeFace.hxx>
#include <BRep_Builder.hxx>
#include <ShapeBuild_ReShape.hxx>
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

bool looks_along_normal(const Workpiece& work, const Face& face, FaceSurface& surface) {
  if (surface.has_agreed_normal) return face.same_sense;
  const Sense sense = sense_of(work, face, surface.chart, trace_of(work, face, surface.chart));
  return face.same_sense != (sense.fault == FaceFault::Kind::inside_out || sense.is_larger_side);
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
  const bool is_along = looks_along_normal(work, face, *surface);
  const BRep_Builder builder;
  TopoDS_Face made;
  builder.MakeFace(made, surface->chart.surface(), Precision::Confusion());
  WireMaker maker(work);
  for (const Loop& loop : face.loops) {
    const TopoDS_Wire wire = maker.wire_of(loop, is_along);
    if (!wire.IsNull()) builder.Add(made, wire);
  }
  TopoDS_Shape result = made;
  if (made.NbChildren() == 0) {
    if (surface->chart.periods[0] == 0 || surface->chart.type() <= GeomAbs_Cone)
      throw Standard_ConstructionError("it has no edge, and its surface is not closed");
    result = BRepLib_MakeFace(surface->chart.surface(), Precision::Confusion()).Face();
  } else if (surface->chart.type() != GeomAbs_Plane) {
    result = completed(made, work);
  }
  return is_along ? result : result.Reversed();
}

}  // namespace stepdb::shape::occt
