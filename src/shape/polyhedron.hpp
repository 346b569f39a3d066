#pragma once

#include <optional>

#include "shape/body.hpp"
#include "shape/mass.hpp"

// Faces whose edges are all straight need no kernel: they are sums of triangles.

namespace stepdb::shape {

/// A frame in the face's plane, whose z looks out of it. Nothing for a face of no area.
std::optional<space::Transform> plane_of(const Body& body, const Face& face);

Mass mass_of_polyhedron(const Body& body, const Shell& shell);

}  // namespace stepdb::shape
