#include <fmt/format.h>

#include <algorithm>

#include "shape/each_body.hpp"
#include "shape/polyhedron.hpp"
#include "shape/reading/read_body.hpp"
#include "shape/shape.hpp"
#include "shape/topology/topology.hpp"

namespace stepdb::shape {
namespace {

Answer measure_polyhedron(const Body& body, const std::vector<space::Transform>& placements) {
  Answer answer;
  for (const Shell& shell : body.shells) answer.masses.push_back(mass_of_polyhedron(body, shell));
  for (const space::Transform& placement : placements) {
    space::Box& box = answer.boxes.emplace_back();
    for (const Vertex& vertex : body.vertices) box.add(placement.of_point(vertex.point));
  }
  return answer;
}

BodyMeasures measures_of(const Body& body, Answer answer) {
  if (!answer.refusals.empty()) {
    const Refusal& first = answer.refusals.front();
    return {fmt::format("#{} cannot be measured: {}", first.instance, first.cause)};
  }
  Mass total;
  for (std::size_t i = 0; i < answer.masses.size(); ++i) {
    Mass& mass = answer.masses[i];
    // A shell that is inside out still encloses what it does. That fault is the checks' to report.
    if ((mass.volume < 0) != (body.shells[i].role == ShellRole::void_)) {
      mass.volume = -mass.volume;
      mass.volume_moment = mass.volume_moment * -1;
    }
    total += mass;
  }
  const bool has_volume = body.is_solid() && total.volume > 0;
  if (!std::isfinite(total.area) || has_volume != body.is_solid() ||
      !std::isfinite(length(total.volume_moment))) {
    return {fmt::format("body #{} has no size that can be computed", body.number)};
  }
  return {.is_solid = has_volume,
          .is_tessellated = body.form == BodyForm::tessellated,
          .volume = has_volume ? total.volume : 0,
          .area = total.area,
          .centroid = has_volume ? total.volume_moment / total.volume : space::Vector{},
          .area_centroid =
              total.area > 0 ? total.area_moment / total.area : body.vertices.front().point,
          .boxes = std::move(answer.boxes)};
}

BodyMeasures measure_body(const mapping::Population& population, const BodyQuestion& question,
                          Module& module) {
  const mapping::Node representation(population, question.representation);
  const space::Scale scale = space::scale_of(representation["context_of_items"]);
  if (!scale.millimetres)
    return {fmt::format("shape #{} has no length unit", representation.number())};
  Faults faults;
  const std::optional<Body> body = read_body({population, question.item}, scale, faults);
  const bool encloses =
      body && (!body->is_solid() || check_topology(*body, faults).size() == body->shells.size());
  const auto lacks_geometry = [&] {
    const auto lacks_surface = [](const Face& face) { return face.surface == nowhere; };
    const auto lacks_curve = [](const Edge& edge) {
      return edge.number != 0 && edge.curve == nowhere;
    };
    return body->form == BodyForm::exact &&
           (std::any_of(body->faces.begin(), body->faces.end(), lacks_surface) ||
            std::any_of(body->edges.begin(), body->edges.end(), lacks_curve));
  };
  if (!encloses || lacks_geometry()) {
    const Finding* cause = faults.first_error();
    return {cause != nullptr ? cause->message : "its faces enclose no volume"};
  }
  if (body->form != BodyForm::exact)
    return measures_of(*body, measure_polyhedron(*body, question.placements));
  try {
    return measures_of(*body, module.ask({Question::Job::measure, {}, question.placements}, *body));
  } catch (const ModuleFailure& failure) {
    return {failure.what()};
  }
}

}  // namespace

std::vector<BodyMeasures> measure_bodies(const mapping::Population& population,
                                         const std::vector<BodyQuestion>& questions,
                                         const Options& options, const Progress& progress) {
  std::vector<BodyMeasures> measures(questions.size());
  for_each_body(population, questions.size(), options, "measuring", progress,
                [&](std::size_t turn, Module& module) {
                  measures[turn] = measure_body(population, questions[turn], module);
                });
  return measures;
}

}  // namespace stepdb::shape
