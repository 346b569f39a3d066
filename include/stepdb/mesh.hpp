#pragma once

#include <cstdint>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

// What Model::write_mesh() takes and gives.

namespace stepdb {

enum class MeshFormat : std::uint8_t {
  glb,  ///< Binary glTF 2.0 in metres: the assembly tree, names and colours, each part once.
  stl,  ///< Binary, in millimetres.
  png,  ///< A shaded isometric view with edges.
};

struct MeshOptions {
  MeshFormat format = MeshFormat::glb;
  int width = 1600;  ///< Of a picture, in pixels: from 16 to 4096, as the height is.
  int height = 1200;
};

struct MeshSummary {
  std::uint64_t parts = 0;           ///< Those that have a shape of their own.
  std::uint64_t triangles = 0;       ///< With each use of a part counted.
  std::vector<Diagnostic> warnings;  ///< On each face, body or file that the mesh lacks.
};

}  // namespace stepdb
