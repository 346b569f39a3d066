#include "pages/report/viewer.hpp"

#include "base/text.hpp"
#include "pages/html.hpp"
#include "pages/report/report.hpp"
#include "pages/report/scene_json.hpp"
#include "scene/formats/formats.hpp"

namespace stepdb::pages {
namespace {

// What a browser loads and turns without trouble. The manual's page on pictures states these.
constexpr std::size_t most_fine_faces = 5000;
constexpr std::uint64_t most_stored = 600'000;
constexpr std::uint64_t most_drawn = 5'000'000;
constexpr std::size_t most_placed = 20'000;

constexpr shape::Fineness coarse = {.sag = 0.004, .angle = 1.1};

std::size_t faces_in(const measure::Subject& subject) {
  std::size_t faces = 0;
  for (const auto& population : subject.populations)
    faces += mapping::instances_of(*population, "face").size();
  return faces;
}

std::string remarks_on(const scene::Scene& scene, const structure::Assembly& assembly) {
  std::string items;
  for (const Diagnostic& warning : scene.warnings) items += html::element("li", warning.message);
  for (const Diagnostic& doubt : assembly.diagnostics(structure::Assembly::Concern::placements)) {
    if (doubt.severity > Severity::note) items += html::element("li", doubt.message);
  }
  if (items.empty() && !scene.is_empty()) return "";
  if (items.empty())
    return html::element("p", "There is no picture, since no STEP product here has a shape.",
                         "quiet");
  return fmt::format(
      "<details class=\"omissions\"><summary class=\"warning\">{}</summary><ul>{}</ul></details>\n",
      scene.is_empty() ? "The shape cannot be drawn" : "The picture may not be complete", items);
}

}  // namespace

std::string part_key(std::size_t model, std::uint64_t number) {
  return fmt::format("p{}-{}", model, number);
}

std::string instance_key(std::uint64_t number) {
  return fmt::format("i{}", number);
}

Viewer viewer_of(const measure::Subject& subject, const structure::Assembly& stored,
                 const std::set<std::uint64_t>& instances, const Progress& progress) {
  const bool has_many_faces = faces_in(subject) > most_fine_faces;
  scene::Scene scene =
      scene::scene_of(subject, has_many_faces ? coarse : shape::Fineness(), most_placed, progress);
  if (scene.is_empty()) return {"", remarks_on(scene, subject.assembly)};
  const bool is_coarse = coarsen(scene, most_stored, most_drawn) || has_many_faces;
  add_annotations(scene, subject);
  return {
      filled(
          "viewer.html", fmt::arg("picture", base64(to_png(scene, {1200, 900, true}))),
          fmt::arg("coarsened", is_coarse ? "The model is large, so its mesh is coarsened." : ""),
          fmt::arg("scene",
                   html::safe_in_script(scene_json(scene, subject.assembly, stored,
                                                   pointers_of(scene, subject, instances))))),
      remarks_on(scene, subject.assembly)};
}

std::string thumbnail_of(const measure::Subject& subject) {
  const scene::Scene scene = scene::scene_of(
      subject, faces_in(subject) > most_fine_faces ? coarse : shape::Fineness(), most_placed);
  return scene.is_empty() ? "" : to_png(scene, {480, 360, true});
}

}  // namespace stepdb::pages
