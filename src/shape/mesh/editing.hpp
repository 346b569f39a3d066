#pragma once

#include "shape/body.hpp"
#include "shape/mesh/mesh.hpp"

// What is done to a mesh once it has been made.

namespace stepdb::shape {

/// Adds `piece`, where `placement` puts it.
void append(Mesh& mesh, const Mesh& piece, const space::Transform& placement = {});

space::Box box_of(const Mesh& mesh);

/// Of a body whose faces are triangles. Those with one number become one face, which is smooth but
/// for its creases.
Mesh mesh_of_triangles(const Body& body);

/// Faces are meshed one by one, so two may divide their common edge differently. This closes each
/// crack that is no wider than `widest`, and returns how many triangles' sides stay open.
std::size_t close_cracks(Mesh& mesh, double widest);

/// Gives each normal the length 1, and one that its triangles contradict their own.
void mend_normals(Mesh& mesh);

/// Turns a solid's shell over if it is inside out.
void turn_outward(Mesh& mesh, const Shell& shell);

/// Adds a face that is the other side of the one at this place.
void add_back(Mesh& mesh, std::size_t face);

/// Merges the points in each cell of a grid that has so many cells along the mesh's diagonal.
Mesh coarsened(const Mesh& mesh, int cells);

}  // namespace stepdb::shape
