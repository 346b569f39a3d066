#include "scene/formats/formats.hpp"

#include "shape/mesh/editing.hpp"

namespace stepdb::scene {
namespace {

/// Beside solids, each face of a surface model gets a back. It then encloses nothing, so whoever
/// works out the mesh's volume gets that of the solids.
void close_surfaces(Scene& scene) {
  const auto has_solid = [](const PartShape& shape) {
    return std::ranges::any_of(shape.mesh.faces, &shape::Span::bounds_solid);
  };
  if (std::ranges::none_of(scene.shapes, has_solid)) return;
  for (Look& look : scene.looks) {
    const std::vector<shape::Span>& faces = scene.shapes[look.shape].mesh.faces;
    for (std::size_t face = 0; face < faces.size(); ++face) {
      if (!faces[face].bounds_solid) look.paints.push_back(std::size_t{look.paints[face]});
    }
  }
  for (PartShape& shape : scene.shapes) {
    for (std::size_t face = 0, fronts = shape.mesh.faces.size(); face < fronts; ++face) {
      if (!shape.mesh.faces[face].bounds_solid) add_back(shape.mesh, face);
    }
  }
}

}  // namespace

MeshSummary write_mesh(const measure::Subject& subject, const MeshOptions& options,
                       const ByteSink& sink, const Progress& progress) {
  constexpr std::size_t most_placed = 1'000'000;
  subject.assembly.require_no_cycle();
  Scene scene = scene_of(subject, {}, most_placed, progress);
  if (options.format != MeshFormat::png) close_surfaces(scene);
  MeshSummary summary{scene.shapes.size(), scene.triangles(),
                      subject.assembly.diagnostics(structure::Assembly::Concern::placements)};
  summary.warnings.insert(summary.warnings.begin(), scene.warnings.begin(), scene.warnings.end());
  if (scene.is_empty() || (options.format == MeshFormat::stl && summary.triangles == 0)) {
    throw Error(Failure::refused, codes::no_shape,
                "there is nothing to mesh: " + (summary.warnings.empty()
                                                    ? "no part has a solid or a surface"
                                                    : summary.warnings.front().message));
  }
  if (options.format == MeshFormat::stl) {
    write_stl(scene, sink);
  } else {
    sink(options.format == MeshFormat::glb ? to_glb(scene)
                                           : to_png(scene, {options.width, options.height}));
  }
  return summary;
}

}  // namespace stepdb::scene
