#pragma once

#include <string>
#include <vector>

#include "shape/mesh/mesh.hpp"
#include "shape/shape.hpp"
#include "space/units.hpp"

// Meshes of bodies and of curves. Open CASCADE meshes what is exact, in the module; triangles and
// polylines that a file states are taken as they stand.

namespace stepdb::shape {

/// In millimetres. What is larger comes of a fault, and would not fit the numbers of any format.
constexpr double largest_drawn = 1e15;

struct Meshed {
  Mesh mesh;
  std::vector<std::string> omissions;  ///< What the mesh lacks, in words that name the instance.
};

/// One for each question, in the frame of the body's representation. A solid's faces look outward,
/// and its triangles close where its faces do.
std::vector<Meshed> mesh_bodies(const mapping::Population& population,
                                const std::vector<BodyQuestion>& questions,
                                const Fineness& fineness, const Progress& progress = {});

/// What a drawing is made of: curves, tessellated curves and triangles, and sets of those.
struct Drawing {
  std::vector<mapping::Node> items;
  space::Scale scale;
};

/// One for each drawing. Points and placements are passed over.
std::vector<Meshed> mesh_drawings(const std::vector<Drawing>& drawings);

}  // namespace stepdb::shape
