#pragma once

#include <bit>
#include <string>

#include "scene/scene.hpp"
#include "stepdb/mesh.hpp"

// A scene as a file. Each of these has a source of its own.

namespace stepdb::scene {

/// Meshes a model, and writes it in one of the formats below.
MeshSummary write_mesh(const measure::Subject& subject, const MeshOptions& options,
                       const ByteSink& sink, const Progress& progress = {});

/// Binary STL in millimetres, with each use of a part written out.
void write_stl(const Scene& scene, const ByteSink& sink);

/// Binary glTF 2.0 in metres, on the model's own axes. Each part's points are there once.
std::string to_glb(const Scene& scene);

struct Canvas {
  int width = 0;
  int height = 0;
  bool is_transparent = false;  ///< Or else white, where there is nothing.
};

/// A shaded isometric view with edges, as PNG. It is computed here, and needs no GPU.
std::string to_png(const Scene& scene, const Canvas& canvas);

/// As a number's bytes lie in memory, which every format here wants with the lowest first.
template <typename Plain>
void append_bytes(std::string& bytes, Plain number) {
  static_assert(std::endian::native == std::endian::little);
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

inline void append_floats(std::string& bytes, const space::Vector& vector) {
  for (const double each : {vector.x, vector.y, vector.z})
    append_bytes(bytes, static_cast<float>(each));
}

}  // namespace stepdb::scene
