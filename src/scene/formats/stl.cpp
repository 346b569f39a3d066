#include "scene/formats/formats.hpp"

namespace stepdb::scene {

void write_stl(const Scene& scene, const ByteSink& sink) {
  if (scene.triangles() > UINT32_MAX)
    throw Error(Failure::refused, codes::limit, "the mesh has more triangles than STL can count");
  // Some readers take a file that starts with "solid" for text.
  std::string bytes = "binary STL by stepdb, in millimetres";
  bytes.resize(80, ' ');
  append_bytes(bytes, static_cast<std::uint32_t>(scene.triangles()));
  for (const Placed& placed : scene.placed) {
    const shape::Mesh* mesh = scene.mesh_of(placed);
    if (mesh == nullptr) continue;
    const bool is_mirrored = placed.in_scene.determinant() < 0;
    for (const shape::Triangle& triangle : mesh->triangles) {
      const auto corner = [&](int i) {
        return placed.in_scene.of_point(mesh->points[triangle.at(i)]);
      };
      const std::array corners = {corner(0), corner(is_mirrored ? 2 : 1),
                                  corner(is_mirrored ? 1 : 2)};
      const space::Vector normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
      append_floats(bytes,
                    std::isnormal(length(normal)) ? normal / length(normal) : space::Vector());
      for (const space::Vector& each : corners) append_floats(bytes, each);
      append_bytes(bytes, std::uint16_t{0});
    }
    if (bytes.size() >= std::size_t{1} << 20) sink(std::exchange(bytes, ""));
  }
  sink(bytes);
}

}  // namespace stepdb::scene
