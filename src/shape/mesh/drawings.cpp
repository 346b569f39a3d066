#include <fmt/format.h>

#include <set>

#include "shape/mesh/editing.hpp"
#include "shape/mesh/meshing.hpp"
#include "shape/module.hpp"
#include "shape/reading/geometry_reader.hpp"
#include "shape/reading/read_body.hpp"
#include "shape/reading/values.hpp"
#include "space/placement.hpp"

namespace stepdb::shape {
namespace {

using mapping::Node;

/// Sets may hold sets, and any number of drawings may share one. So all drawings of a model have
/// this many steps between them.
constexpr std::int64_t most_drawing_steps = 5'000'000;

class Draughtsman {
 public:
  Draughtsman(const Drawing& drawing, std::int64_t& steps_left)
      : scale_(drawing.scale),
        millimetres_(scale_.millimetres.value_or(1)),
        steps_left_(steps_left),
        geometry_(scale_, curves_, faults_) {
    for (const Node& item : drawing.items) draw_or_omit(item, {}, 0);
  }

  Meshed finish(Module& module) {
    try {
      if (!question_.curves.empty()) {
        const Answer answer = module.ask(question_, curves_);
        append(drawn_.mesh, answer.mesh);
        for (const Refusal& refusal : answer.refusals) omit(refusal.instance, refusal.cause);
      }
    } catch (const ModuleFailure& failure) {
      omit(curves_.curves[question_.curves.front()].number, failure.what());
    }
    if (box_of(drawn_.mesh).diagonal() < largest_drawn) return std::move(drawn_);
    return {{}, {"a drawing's numbers are too large"}};
  }

 private:
  void omit(Number instance, const std::string& cause) {
    drawn_.omissions.push_back(fmt::format("#{} cannot be drawn: {}", instance, cause));
  }

  void spend(std::size_t steps) {
    steps_left_ -= static_cast<std::int64_t>(steps) + 1;
    if (steps_left_ < 0) throw Unreadable("the model has too much to draw");
  }

  void draw_or_omit(const Node& item, const space::Transform& frame, int depth) {
    if (!item) return;
    try {
      require_shallow(item, depth);
      draw(item, frame, depth);
    } catch (const Unreadable& cause) {
      if (steps_left_ < 0 && depth > 0) throw;
      omit(item.number(), cause.what());
    }
  }

  void draw(const Node& item, space::Transform frame, int depth) {
    spend(0);
    if (item.is("point") || item.is("placement") || item.is("tessellated_point_set")) return;
    if (item.is("triangulated_surface_set") || item.is("complex_triangulated_surface_set"))
      return draw_triangles(item, frame);
    if (item.is("repositioned_tessellated_item"))
      frame = frame * frame_in(item, "location", millimetres_);
    if (item.is("tessellated_curve_set")) return draw_strips(item, frame);
    if (item.is("polyline")) {
      std::vector<space::Vector> corners;
      for (const Node& point : instances_in(item, "points"))
        corners.push_back(frame.of_point(position_of(point, millimetres_)));
      return draw_line(item, corners);
    }
    if (item.is("curve")) return question_.curves.push_back(geometry_.curve(item));
    // A filled area is shown by its outline.
    const char* members = item.is("tessellated_geometric_set") ? "children"
                          : item.is("geometric_set")           ? "elements"
                          : item.is("annotation_fill_area")    ? "boundaries"
                                                               : nullptr;
    if (members == nullptr) throw unsupported(item);
    for (const Node& member : item[members].items()) draw_or_omit(member, frame, depth + 1);
  }

  void draw_line(const Node& item, const std::vector<space::Vector>& corners) {
    spend(corners.size());
    std::vector<Segment>& segments = drawn_.mesh.segments;
    const auto first = static_cast<Place>(segments.size());
    for (std::size_t i = 1; i < corners.size(); ++i)
      segments.push_back({corners[i - 1], corners[i]});
    drawn_.mesh.edges.push_back({item.number(), first, static_cast<Place>(segments.size())});
  }

  void draw_strips(const Node& item, const space::Transform& frame) {
    const std::vector<Node> points = instance_in(item, "coordinates")["position_coords"].items();
    spend(points.size() / 16);
    for (const Node& strip : item["line_strips"].items()) {
      std::vector<space::Vector> corners;
      for (const Node& index : strip.items()) {
        const std::int64_t place = index.integer().value_or(0);
        const auto point = place >= 1 && place <= std::ssize(points)
                               ? space::coordinates_in(points[place - 1])
                               : std::nullopt;
        if (!point) throw bad_attribute(item, "line_strips");
        corners.push_back(frame.of_point(*point * millimetres_));
      }
      draw_line(item, corners);
    }
  }

  void draw_triangles(const Node& item, const space::Transform& frame) {
    Body body;
    read_tessellation(item, millimetres_, body, faults_);
    spend(body.faces.size());
    Mesh mesh = mesh_of_triangles(body);
    // An outline would blot small letters.
    mesh.segments.clear();
    mesh.edges.clear();
    append(drawn_.mesh, mesh, frame);
  }

  const space::Scale& scale_;
  double millimetres_;
  std::int64_t& steps_left_;
  Body curves_;
  Faults faults_;
  GeometryReader geometry_;
  Question question_{.job = Question::Job::draw};
  Meshed drawn_;
};

}  // namespace

std::vector<Meshed> mesh_drawings(const std::vector<Drawing>& drawings) {
  const Options options;
  Module module(options);
  std::int64_t steps_left = most_drawing_steps;
  std::vector<Meshed> meshes;
  meshes.reserve(drawings.size());
  for (const Drawing& drawing : drawings)
    meshes.push_back(Draughtsman(drawing, steps_left).finish(module));
  return meshes;
}

}  // namespace stepdb::shape
