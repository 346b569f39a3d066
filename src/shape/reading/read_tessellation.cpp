#include <fmt/format.h>

#include <unordered_map>

#include "shape/criteria.hpp"
#include "shape/reading/polygons.hpp"
#include "shape/reading/read_body.hpp"
#include "shape/reading/values.hpp"
#include "space/placement.hpp"

namespace stepdb::shape {
namespace {

using mapping::Node;

/// Makes each triangle a face.
class TessellationReader {
 public:
  TessellationReader(const Node& item, double millimetres, Body& body, Faults& faults)
      : millimetres_(millimetres), body_(body), faults_(faults), polygons_(body) {
    if (item.is("repositioned_tessellated_item"))
      position_ = frame_in(item, "location", millimetres);
  }

  void add(const Node& face) {
    const bool is_simple = face.is("triangulated_face") || face.is("triangulated_surface_set");
    if (!is_simple && !face.is("complex_triangulated_face") &&
        !face.is("complex_triangulated_surface_set")) {
      throw unsupported(face);
    }
    const Node list = instance_in(face, "coordinates");
    const auto [entry, is_new] = lists_.try_emplace(list.index());
    if (is_new) entry->second = list["position_coords"].items();
    const Source source{face, list, entry->second, face["pnindex"].items()};

    for (const Node& each : face[is_simple ? "triangles" : "triangle_strips"].items()) {
      const std::vector<Place> strip = corners_of(source, each);
      // Every second triangle of a strip is listed against the way that it runs.
      for (std::size_t i = 0; i + 2 < strip.size(); ++i) {
        add_triangle(face, {strip[i + i % 2], strip[i + 1 - i % 2], strip[i + 2]});
      }
    }
    for (const Node& each : face["triangle_fans"].items()) {
      const std::vector<Place> fan = corners_of(source, each);
      for (std::size_t i = 1; i + 1 < fan.size(); ++i) {
        add_triangle(face, {fan[0], fan[i], fan[i + 1]});
      }
    }
  }

 private:
  struct Source {
    Node face;
    Node list;
    const std::vector<Node>& points;
    std::vector<Node> point_indexes;  ///< Empty if the triangles count in `points` itself.
  };

  std::vector<Place> corners_of(const Source& source, const Node& indexes) {
    std::vector<Place> corners;
    for (Node index : indexes.items()) {
      if (!source.point_indexes.empty()) index = pick(source.face, source.point_indexes, index);
      const std::optional<space::Vector> point =
          space::coordinates_in(pick(source.face, source.points, index));
      if (!point || !std::isfinite(length(*point * millimetres_)))
        throw bad_attribute(source.list, "position_coords");
      corners.push_back(polygons_.corner(position_.of_point(*point * millimetres_), 0));
    }
    return corners;
  }

  const Node& pick(const Node& face, const std::vector<Node>& list, const Node& index) {
    const std::int64_t place = index.integer().value_or(0);
    if (place >= 1 && place <= std::ssize(list)) return list[place - 1];
    const std::string message = fmt::format("a triangle of #{} has the corner {}, in a list of {}",
                                            face.number(), place, list.size());
    faults_.add(criteria::tessellation, Severity::error, face.number(), message);
    throw AlreadyReported(message);
  }

  void add_triangle(const Node& face, const std::array<Place, 3>& corners) {
    // Strips turn a corner by naming a point twice.
    if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) return;
    body_.faces.push_back(
        {.number = face.number(), .loops = {{.edges = polygons_.sides(corners)}}});
  }

  double millimetres_;
  space::Transform position_;
  Body& body_;
  Faults& faults_;
  Polygons polygons_;
  std::unordered_map<mapping::Index, std::vector<Node>> lists_;
};

}  // namespace

void read_tessellation(const Node& item, double millimetres, Body& body, Faults& faults) {
  TessellationReader reader(item, millimetres, body, faults);
  const bool is_solid = item.is("tessellated_solid");
  if (is_solid || item.is("tessellated_shell")) {
    for (const Node& each : instances_in(item, "items")) {
      if (!each.is("tessellated_edge") && !each.is("tessellated_vertex")) reader.add(each);
    }
  } else {
    reader.add(item);
  }
  if (body.faces.empty()) throw Unreadable("it has no triangle");
  body.form = BodyForm::tessellated;
  body.shells = {{item.number(), is_solid ? ShellRole::outer : ShellRole::open_sheet, 0,
                  static_cast<Place>(body.faces.size())}};
}

}  // namespace stepdb::shape
