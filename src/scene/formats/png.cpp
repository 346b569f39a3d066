#include <zlib.h>

#include <cstdlib>

#include "scene/formats/formats.hpp"
#include "scene/formats/raster.hpp"

namespace {

/// For stb, which frees the result. Its own compressor makes files twice the size.
unsigned char* deflate_for_stb(const unsigned char* bytes, int size, int* packed_size,
                               int /*level*/) {
  uLongf room = compressBound(size);
  auto* packed = static_cast<unsigned char*>(std::malloc(room));
  if (packed == nullptr || compress2(packed, &room, bytes, size, Z_DEFAULT_COMPRESSION) != Z_OK) {
    std::free(packed);
    return nullptr;
  }
  *packed_size = static_cast<int>(room);
  return packed;
}

}  // namespace

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#define STBIW_ZLIB_COMPRESS deflate_for_stb
#include <stb_image_write.h>

namespace stepdb::scene {
namespace {

using space::Transform;

constexpr Raster::Colour edge_colour = {0.11, 0.13, 0.17};
constexpr Raster::Colour annotation_colour = {0.07, 0.2, 0.45};

/// Calls `visit` with each mesh of the scene, where it lies, and its look; an annotation has none.
template <typename Visit>
void for_each_mesh(const Scene& scene, const Visit& visit) {
  for (const Placed& placed : scene.placed) {
    if (!placed.look) continue;
    const Look& look = scene.looks[*placed.look];
    visit(scene.shapes[look.shape].mesh, placed.in_scene, &look);
  }
  for (const Annotation& annotation : scene.annotations)
    visit(annotation.mesh, Transform(), nullptr);
}

class Photographer {
 public:
  Photographer(const Scene& scene, int width, int height) : scene_(scene), raster_(width, height) {
    const Camera camera = Camera::isometric();
    turn_ = Transform{camera.right, camera.up, camera.backward()}.inverse();
    space::Box box;
    for_each_mesh(scene, [&](const shape::Mesh& mesh, const Transform& place, const Look*) {
      const Transform seen = turn_ * place;
      for (const space::Vector& point : mesh.points) box.add(seen.of_point(point));
      for (const shape::Segment& segment : mesh.segments) {
        for (const space::Vector& end : segment) box.add(seen.of_point(end));
      }
    });
    constexpr double filled_share = 0.9;
    const space::Vector size = box.high - box.low;
    const double scale = filled_share / std::max({size.x / width, size.y / height, 1e-12});
    const Transform zoom{
        {scale, 0, 0}, {0, -scale, 0}, {0, 0, scale}, {width / 2.0, height / 2.0, 0}};
    projection_ = zoom * Transform{.origin = (box.low + box.high) / -2} * turn_;
  }

  const Raster& take() {
    constexpr int thickness = 2;
    fill_faces(true);
    raster_.outline(edge_colour);
    fill_faces(false);
    for_each_mesh(scene_, [&](const shape::Mesh& mesh, const Transform& place, const Look* look) {
      const Transform seen = projection_ * place;
      for (const shape::Segment& segment : mesh.segments) {
        raster_.line(seen.of_point(segment[0]), seen.of_point(segment[1]),
                     look != nullptr ? edge_colour : annotation_colour, thickness);
      }
      if (look != nullptr) return;
      for (const shape::Triangle& triangle : mesh.triangles) {
        const auto corner = [&](int i) {
          return Raster::Corner{seen.of_point(mesh.points[triangle.at(i)])};
        };
        raster_.fill({corner(0), corner(1), corner(2)}, annotation_colour);
      }
    });
    return raster_;
  }

 private:
  void fill_faces(bool opaque_ones) {
    // What is wholly transparent would not be seen at all.
    constexpr double least_opacity = 0.15;
    for_each_mesh(scene_, [&](const shape::Mesh& mesh, const Transform& place, const Look* look) {
      const Transform seen = projection_ * place;
      const Transform turned = turn_ * place;
      const auto corner = [&](shape::Place point) {
        return Raster::Corner{seen.of_point(mesh.points[point]),
                              turned.of_direction(mesh.normals[point])};
      };
      for (std::size_t face = 0; look != nullptr && face < mesh.faces.size(); ++face) {
        const Paint& paint = scene_.paints[look->paints[face]];
        if ((paint.opacity == 1) != opaque_ones) continue;
        for (shape::Place each = mesh.faces[face].first; each < mesh.faces[face].end; ++each) {
          const shape::Triangle& triangle = mesh.triangles[each];
          raster_.fill({corner(triangle[0]), corner(triangle[1]), corner(triangle[2])},
                       {paint.red, paint.green, paint.blue},
                       std::max(paint.opacity, least_opacity));
        }
      }
    });
  }

  const Scene& scene_;
  Raster raster_;
  Transform turn_;        ///< To the camera's axes.
  Transform projection_;  ///< To the raster's.
};

}  // namespace

std::string to_png(const Scene& scene, const Canvas& canvas) {
  // Drawn larger and then shrunk, so that lines are smooth, and thin in a small picture.
  const int shrink = std::max(canvas.width, canvas.height) <= 600 ? 3 : 2;
  const std::vector<std::uint8_t> pixels =
      Photographer(scene, canvas.width * shrink, canvas.height * shrink)
          .take()
          .pixels(shrink, canvas.is_transparent);
  std::string png;
  const auto append_to = [](void* text, void* bytes, int size) {
    static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), size);
  };
  if (stbi_write_png_to_func(append_to, &png, canvas.width, canvas.height, 4, pixels.data(), 0) ==
      0)
    throw std::bad_alloc();
  return png;
}

}  // namespace stepdb::scene
