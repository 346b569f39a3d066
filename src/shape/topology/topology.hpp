#pragma once

#include "shape/faults.hpp"
#include "shape/topology/incidence.hpp"

// What can be said of a body from how its faces, edges and vertices are joined. The later checks
// presume the earlier ones, so that one fault gives one kind of finding.

namespace stepdb::shape {

/// Returns the shells that are closed and consistently oriented, and so enclose a volume.
std::vector<Place> check_topology(const Body& body, Faults& faults);

/// Judges the edges that have a face on one side only, in a shell that should be closed. Returns
/// whether they are no more than cracks between polygons.
bool check_rims(const Body& body, const Shell& shell, const std::vector<Side>& rim, Faults& faults);

/// For a closed, connected shell with two sides to each edge: whether the faces form one fan around
/// each vertex, and whether Euler's formula holds.
void check_vertices(const Body& body, const Shell& shell, const Incidence& incidence,
                    Faults& faults);

}  // namespace stepdb::shape
