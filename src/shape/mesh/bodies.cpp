#include <fmt/format.h>

#include <map>

#include "shape/each_body.hpp"
#include "shape/mesh/editing.hpp"
#include "shape/mesh/meshing.hpp"
#include "shape/reading/read_body.hpp"

namespace stepdb::shape {
namespace {

bool has_only_triangles(const Body& body) {
  return body.form != BodyForm::exact && std::ranges::all_of(body.faces, [](const Face& face) {
           return face.loops.size() == 1 && face.loops.front().edges.size() == 3;
         });
}

Meshed body_left_out(Number body, const std::string& cause) {
  return {{}, {fmt::format("body #{} cannot be meshed: {}", body, cause)}};
}

Meshed mesh_exactly(const Body& body, const Fineness& fineness, Faults& faults, Module& module) {
  Answer answer = module.ask({.job = Question::Job::mesh, .fineness = fineness}, body);
  Meshed meshed{std::move(answer.mesh)};
  std::map<Number, std::string> unread;
  for (Finding& finding : faults.take())
    unread.emplace(finding.instance.value_or(0), std::move(finding.message));
  std::map<Number, std::string> causes;
  for (Refusal& refusal : answer.refusals)
    causes.emplace(refusal.instance, std::move(refusal.cause));
  for (const Face& face : body.faces) {
    const auto cause = causes.find(face.number);
    if (cause == causes.end()) continue;
    if (face.surface == nowhere)
      cause->second = unread.try_emplace(face.number, "its surface cannot be read").first->second;
    meshed.omissions.push_back(
        fmt::format("face #{} cannot be meshed: {}", face.number, cause->second));
  }
  const double widest = 2 * fineness.sag * box_of(meshed.mesh).diagonal();
  const std::size_t open_sides = close_cracks(meshed.mesh, widest);
  if (open_sides != 0 && body.is_solid() && meshed.omissions.empty()) {
    meshed.omissions.push_back(fmt::format("the mesh of solid #{} does not close", body.number));
  }
  return meshed;
}

Meshed mesh_body(const mapping::Population& population, const BodyQuestion& question,
                 const Fineness& fineness, Module& module) {
  const mapping::Node item(population, question.item);
  const mapping::Node representation(population, question.representation);
  if (item.is("solid_model") && !item.is("manifold_solid_brep")) {
    return body_left_out(item.number(),
                         fmt::format("it is a {}, and only B-reps and tessellations are drawn",
                                     item.instance().type->name));
  }
  Faults faults;
  const std::optional<Body> body =
      read_body(item, space::scale_of(representation["context_of_items"]), faults);
  if (!body) {
    const Finding* cause = faults.first_error();
    return body_left_out(item.number(), cause != nullptr ? cause->message : "it cannot be read");
  }
  Meshed meshed;
  try {
    meshed = has_only_triangles(*body) ? Meshed{mesh_of_triangles(*body)}
                                       : mesh_exactly(*body, fineness, faults, module);
  } catch (const ModuleFailure& failure) {
    return body_left_out(body->number, failure.what());
  }
  if (!(box_of(meshed.mesh).diagonal() < largest_drawn))
    return body_left_out(body->number, "its numbers are too large");
  if (!body->has_length_unit) {
    meshed.omissions.push_back(fmt::format(
        "body #{} has no length unit, and is taken to be in millimetres", body->number));
  }

  std::map<Number, Number> shells;  // By face.
  for (const Shell& shell : body->shells) {
    for (Place face = shell.first_face; face < shell.end_face; ++face)
      shells.emplace(body->faces[face].number, shell.number);
  }
  for (Span& face : meshed.mesh.faces) {
    face.shell = shells[face.number];
    face.body = body->number;
    face.bounds_solid = body->is_solid();
  }
  mend_normals(meshed.mesh);
  if (body->form != BodyForm::tessellated && meshed.omissions.empty()) {
    for (const Shell& shell : body->shells) turn_outward(meshed.mesh, shell);
  }
  return meshed;
}

}  // namespace

std::vector<Meshed> mesh_bodies(const mapping::Population& population,
                                const std::vector<BodyQuestion>& questions,
                                const Fineness& fineness, const Progress& progress) {
  std::vector<Meshed> meshes(questions.size());
  for_each_body(population, questions.size(), {}, "meshing", progress,
                [&](std::size_t turn, Module& module) {
                  meshes[turn] = mesh_body(population, questions[turn], fineness, module);
                });
  return meshes;
}

}  // namespace stepdb::shape
