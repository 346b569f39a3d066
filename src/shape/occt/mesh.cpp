#include <BRepBndLib.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GCPnts_TangentialDeflection.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <set>

#include "shape/occt/convert.hpp"
#include "shape/occt/jobs.hpp"
#include "shape/occt/trace.hpp"
#include "shape/occt/trimmed_face.hpp"

namespace stepdb::shape::occt {
namespace {

void add_chords(Mesh& mesh, Number number, const GeomAdaptor_Curve& curve, double sag,
                double angle) {
  const GCPnts_TangentialDeflection samples(curve, angle / 2, sag);
  const auto first = static_cast<Place>(mesh.segments.size());
  for (int i = 1; i < samples.NbPoints(); ++i)
    mesh.segments.push_back({to_vector(samples.Value(i)), to_vector(samples.Value(i + 1))});
  mesh.edges.push_back({number, first, static_cast<Place>(mesh.segments.size())});
}

void add_triangles(Mesh& mesh, const TopoDS_Face& face, const Poly_Triangulation& made) {
  const auto first = static_cast<Place>(mesh.points.size());
  const BRepGProp_Face surface(face);
  for (int node = 1; node <= made.NbNodes(); ++node) {
    gp_Pnt point;
    gp_Vec normal;
    surface.Normal(made.UVNode(node).X(), made.UVNode(node).Y(), point, normal);
    mesh.points.push_back(to_vector(made.Node(node)));
    mesh.normals.push_back(to_vector(normal.XYZ()));
  }
  for (int each = 1; each <= made.NbTriangles(); ++each) {
    const auto corner = [&](int i) { return first + made.Triangle(each).Value(i) - 1; };
    const bool is_reversed = face.Orientation() == TopAbs_REVERSED;
    mesh.triangles.push_back({corner(1), corner(is_reversed ? 3 : 2), corner(is_reversed ? 2 : 3)});
  }
}

/// A seam to a cone's tip runs there and straight back. Open CASCADE may put both of its sides in
/// one place, but gets a seam right that it has made itself.
Face without_dead_ends(Face face) {
  for (Loop& loop : face.loops) {
    std::vector<EdgeUse> kept;
    for (const EdgeUse use : loop.edges) {
      if (!kept.empty() && kept.back().edge == use.edge) {
        kept.pop_back();
      } else {
        kept.push_back(use);
      }
    }
    if (kept.size() > 2 && kept.front().edge == kept.back().edge)
      kept = {kept.begin() + 1, kept.end() - 1};
    if (!kept.empty()) loop.edges = std::move(kept);
  }
  return face;
}

class Mesher {
 public:
  Mesher(Workpiece& work, const Fineness& fineness)
      : work_(work), mesh_(work.answer.mesh), fineness_(fineness) {}

  void run() {
    const Body& body = work_.body;
    // An edge that only one face has, and that twice, is a seam: no line of the part.
    std::vector<bool> is_line(body.edges.size());
    for (const Face& face : body.faces) {
      std::set<Place> once;
      for (const Loop& loop : face.loops) {
        for (const EdgeUse use : loop.edges) {
          if (!once.insert(use.edge).second) once.erase(use.edge);
        }
      }
      const auto first = static_cast<Place>(mesh_.triangles.size());
      const bool is_meshed = work_.attempt(face.number, [&] { add_face(face); });
      mesh_.faces.push_back({face.number, first, static_cast<Place>(mesh_.triangles.size())});
      for (const Place edge : once) {
        is_line[edge] = true;
        if (!is_meshed) add_edge(edge, face.number);
      }
    }
    for (Place edge = 0; edge < is_line.size(); ++edge) {
      if (is_line[edge]) add_edge(edge, body.edges[edge].number);
    }
  }

 private:
  double sag_for(double diagonal) const {
    return std::max(fineness_.sag * diagonal, 10 * Precision::Confusion());
  }

  void add_edge(Place edge, Number number) {
    const EdgePath& path = work_.paths[edge];
    if (path.curve.IsNull() || path.first == path.last) return;
    work_.attempt(work_.body.edges[edge].number, [&] {
      add_chords(mesh_, number, {path.curve, path.first, path.last}, sag_for(work_.box.diagonal()),
                 fineness_.angle);
    });
  }

  void add_face(const Face& face) {
    if (try_to_add(face) || is_flat_sliver(face)) return;
    if (has_seam(face) && try_to_add(without_dead_ends(face))) return;
    throw Standard_ConstructionError("its loops enclose no triangle");
  }

  bool try_to_add(const Face& face) {
    const TopoDS_Shape pieces = trimmed_face(work_, face);
    // A ball has few edges or none, so they say little of its size.
    Bnd_Box box;
    if (work_.body.faces.size() <= 2) BRepBndLib::Add(pieces, box);
    const double own = box.IsVoid() || box.IsOpen() ? 0 : std::sqrt(box.SquareExtent()) / 2;
    // Coarse chords of loops that come close to each other may cross, and finer ones not.
    for (const double refinement : {1, 8, 64}) {
      if (!triangulate(pieces, sag_for(std::max(work_.box.diagonal(), own)) / refinement,
                       fineness_.angle / std::sqrt(refinement)))
        continue;
      for (TopExp_Explorer each(pieces, TopAbs_FACE); each.More(); each.Next()) {
        const TopoDS_Face& piece = TopoDS::Face(each.Current());
        TopLoc_Location identity;
        add_triangles(mesh_, piece, *BRep_Tool::Triangulation(piece, identity));
      }
      return true;
    }
    return false;
  }

  /// Exporters leave such faces between two edges that all but coincide. They have nothing to show.
  bool is_flat_sliver(const Face& face) const {
    const auto* surface = std::get_if<ElementarySurface>(&work_.body.surfaces[face.surface].form);
    if (surface == nullptr || surface->kind != ElementarySurface::Kind::plane) return false;
    constexpr int chords = 16;
    space::Vector area;
    double girth = 0;
    std::optional<space::Vector> apex;
    for (const Loop& loop : face.loops) {
      for (const EdgeUse use : loop.edges) {
        for (int chord = 0; chord < chords; ++chord) {
          const space::Vector from = to_vector(work_.paths[use.edge].at(chord / double{chords}));
          const space::Vector to =
              to_vector(work_.paths[use.edge].at((chord + 1) / double{chords}));
          if (!apex) apex = from;
          area += cross(from - *apex, to - *apex) / (use.is_forward ? 2 : -2);
          girth += length(to - from);
        }
      }
    }
    return face.loops.size() == 1 && length(area) <= girth * sag_for(work_.box.diagonal()) / 20;
  }

  static bool triangulate(const TopoDS_Shape& pieces, double sag, double angle) {
    BRepTools::Clean(pieces);
    IMeshTools_Parameters parameters;
    parameters.Deflection = sag;
    parameters.Angle = angle / 2;
    parameters.AngleInterior = angle;
    const BRepMesh_IncrementalMesh mesher(pieces, parameters);
    TopExp_Explorer each(pieces, TopAbs_FACE);
    if (!each.More()) return false;
    for (; each.More(); each.Next()) {
      TopLoc_Location identity;
      const auto made = BRep_Tool::Triangulation(TopoDS::Face(each.Current()), identity);
      if (made.IsNull() || made->NbTriangles() == 0) return false;
    }
    return true;
  }

  Workpiece& work_;
  Mesh& mesh_;
  const Fineness& fineness_;
};

}  // namespace

void mesh(Workpiece& work, const Fineness& fineness) {
  Mesher(work, fineness).run();
}

void draw(Workpiece& work, const std::vector<Place>& curves, const Fineness& fineness) {
  Geometry geometry(work.body);
  for (const Place place : curves) {
    const Number number = work.body.curves[place].number;
    work.attempt(number, [&] {
      const GeomAdaptor_Curve curve(geometry.curve(place));
      if (Precision::IsInfinite(curve.FirstParameter()) ||
          Precision::IsInfinite(curve.LastParameter()))
        throw Standard_ConstructionError("it has no end");
      const gp_Pnt start = curve.Value(curve.FirstParameter());
      const gp_Pnt middle = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2);
      add_chords(work.answer.mesh, number, curve,
                 std::max(10 * fineness.sag * start.Distance(middle), Precision::Confusion()),
                 fineness.angle);
    });
  }
}

}  // namespace stepdb::shape::occt
