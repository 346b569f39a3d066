#include "shape/occt/workpiece.hpp"

#include "shape/occt/convert.hpp"

namespace stepdb::shape::occt {

Workpiece::Workpiece(const Body& source, Answer& result, std::function<void()> show_life)
    : body(source),
      answer(result),
      paths(source.edges.size()),
      box(source.box_of_vertices()),
      geometry_(source),
      show_life_(std::move(show_life)) {
  for (Place place = 0; place < paths.size(); ++place) {
    attempt(body.edges[place].number, [&] {
      const EdgePath& path = paths[place] = path_of(body, body.edges[place], geometry_);
      for (int step = 1; step < path.steps; ++step) {
        box.add(to_vector(path.at(static_cast<double>(step) / path.steps)));
      }
    });
  }
}

std::optional<FaceSurface> Workpiece::surface_of(const Face& face) {
  if (face.surface == nowhere) return std::nullopt;
  for (const Loop& loop : face.loops) {
    for (const EdgeUse use : loop.edges) {
      if (paths[use.edge].curve.IsNull()) return std::nullopt;
    }
  }
  const Surface& surface = body.surfaces[face.surface];
  if (!is_spindle_torus(surface))
    return FaceSurface{{geometry_.surface(face.surface), body.uncertainty}};

  FaceSurface apple{{sheet_of_spindle_torus(surface, false), body.uncertainty}};
  FaceSurface lemon{{sheet_of_spindle_torus(surface, true), body.uncertainty}, false};
  double apple_is_nearer = 0;
  for (const Loop& loop : face.loops) {
    for (const EdgeUse use : loop.edges) {
      const gp_Pnt point = paths[use.edge].at(0.5);
      apple_is_nearer += lemon.chart.locate(point, {}).gap - apple.chart.locate(point, {}).gap;
    }
  }
  return apple_is_nearer >= 0 ? apple : lemon;
}

void Workpiece::refuse(Number instance, const Standard_Failure& failure) {
  const std::string message = failure.GetMessageString();
  answer.refusals.push_back(
      {instance, "Open CASCADE cannot use it: " +
                     (message.empty() ? std::string(failure.DynamicType()->Name()) : message)});
}

}  // namespace stepdb::shape::occt
