#include <algorithm>
#include <unordered_map>

#include "shape/polyhedron.hpp"
#include "shape/reading/geometry_reader.hpp"
#include "shape/reading/polygons.hpp"
#include "shape/reading/read_body.hpp"
#include "shape/reading/values.hpp"

namespace stepdb::shape {
namespace {

using mapping::Node;

/// Goes from an oriented_edge, or its like, to what it orients. Turns `is_forward` as it says.
Node unwrapped(Node node, std::string_view wrapper, std::string_view element, bool& is_forward) {
  for (int depth = 0; node.is(wrapper); ++depth) {
    require_shallow(node, depth);
    if (!flag_in(node, "orientation")) is_forward = !is_forward;
    node = instance_in(node, element);
  }
  return node;
}

class BrepReader {
 public:
  BrepReader(const space::Scale& scale, Body& body, Faults& faults)
      : millimetres_(scale.millimetres.value_or(1)),
        body_(body),
        geometry_(scale, body, faults),
        polygons_(body) {}

  void read(const Node& item) {
    if (item.is("manifold_solid_brep")) {
      add_shell(instance_in(item, "outer"), ShellRole::outer);
      if (item.is("brep_with_voids")) {
        for (const Node& each : instances_in(item, "voids")) add_shell(each, ShellRole::void_);
      }
    } else if (item.is("shell_based_surface_model") || item.is("face_based_surface_model")) {
      const bool has_shells = item.is("shell_based_surface_model");
      for (const Node& each : instances_in(item, has_shells ? "sbsm_boundary" : "fbsm_faces")) {
        add_shell(each, each.is("closed_shell") ? ShellRole::closed_sheet : ShellRole::open_sheet);
      }
    } else {
      throw unsupported(item);
    }
    if (edges_.empty() && vertices_.empty()) body_.form = BodyForm::faceted;
  }

 private:
  void add_shell(Node shell, ShellRole role) {
    bool is_forward = true;
    shell = unwrapped(shell, "oriented_closed_shell", "closed_shell_element", is_forward);
    shell = unwrapped(shell, "oriented_open_shell", "open_shell_element", is_forward);
    if (!shell.is("connected_face_set")) throw unsupported(shell);
    const auto first = static_cast<Place>(body_.faces.size());
    for (const Node& face : instances_in(shell, "cfs_faces")) add_face(face, is_forward);
    body_.shells.push_back({shell.number(), role, first, static_cast<Place>(body_.faces.size())});
  }

  void add_face(Node node, bool is_forward) {
    node = unwrapped(node, "oriented_face", "face_element", is_forward);
    if (!node.is("face")) throw unsupported(node);
    Face face{node.number()};
    bool is_polygon = true;
    for (const Node& bound : instances_in(node, "bounds")) {
      if (!bound.is("face_bound")) throw unsupported(bound);
      face.loops.push_back(loop_of(bound, is_forward == flag_in(bound, "orientation")));
      is_polygon = is_polygon && bound["bound"].is("poly_loop");
    }
    if (node.is("face_surface")) {
      const GeometryReader::Oriented surface = geometry_.surface_of_face(node);
      face.surface = surface.place;
      face.same_sense = surface.same_sense == is_forward;
    } else if (is_polygon) {
      add_implicit_plane(face);
    } else {
      throw unsupported(node);
    }
    body_.faces.push_back(std::move(face));
  }

  /// A polygon need not state its plane, but must lie in one.
  void add_implicit_plane(Face& face) {
    const std::optional<space::Transform> frame = plane_of(body_, face);
    if (!frame) return;
    face.surface = static_cast<Place>(body_.surfaces.size());
    body_.surfaces.push_back({0, 0, ElementarySurface{ElementarySurface::Kind::plane, *frame}});
  }

  Loop loop_of(const Node& bound, bool is_forward) {
    Loop loop{bound.number(), bound.is("face_outer_bound")};
    const Node node = instance_in(bound, "bound");
    if (node.is("edge_loop")) {
      for (const Node& each : instances_in(node, "edge_list")) loop.edges.push_back(use_of(each));
    } else if (node.is("poly_loop")) {
      std::vector<Place> corners;
      for (const Node& point : instances_in(node, "polygon")) {
        corners.push_back(polygons_.corner(position_of(point, millimetres_), point.number()));
      }
      loop.edges = polygons_.sides(corners);
      if (loop.edges.empty()) loop.vertex = corners.front();
    } else if (node.is("vertex_loop")) {
      loop.vertex = vertex_of(instance_in(node, "loop_vertex"));
    } else {
      throw unsupported(node);
    }
    if (!is_forward) {
      std::reverse(loop.edges.begin(), loop.edges.end());
      for (EdgeUse& use : loop.edges) use.is_forward = !use.is_forward;
    }
    return loop;
  }

  EdgeUse use_of(Node node) {
    bool is_forward = true;
    node = unwrapped(node, "oriented_edge", "edge_element", is_forward);
    const auto [entry, is_new] =
        edges_.try_emplace(node.index(), static_cast<Place>(body_.edges.size()));
    if (is_new) {
      if (!node.is("edge_curve")) throw unsupported(node);
      const GeometryReader::Oriented curve = geometry_.curve_of_edge(node);
      body_.edges.push_back({node.number(), vertex_of(instance_in(node, "edge_start")),
                             vertex_of(instance_in(node, "edge_end")), curve.place,
                             curve.same_sense});
    }
    return {entry->second, is_forward};
  }

  Place vertex_of(const Node& node) {
    const auto [entry, is_new] =
        vertices_.try_emplace(node.index(), static_cast<Place>(body_.vertices.size()));
    if (is_new) {
      if (!node.is("vertex_point")) throw unsupported(node);
      const Node point = instance_in(node, "vertex_geometry");
      body_.vertices.push_back({node.number(), point.number(), position_of(point, millimetres_)});
    }
    return entry->second;
  }

  double millimetres_;
  Body& body_;
  GeometryReader geometry_;
  Polygons polygons_;
  std::unordered_map<mapping::Index, Place> edges_;
  std::unordered_map<mapping::Index, Place> vertices_;
};

}  // namespace

void read_brep(const Node& item, const space::Scale& scale, Body& body, Faults& faults) {
  BrepReader(scale, body, faults).read(item);
}

}  // namespace stepdb::shape
