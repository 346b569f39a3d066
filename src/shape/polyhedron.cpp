#include "shape/polyhedron.hpp"

namespace stepdb::shape {
namespace {

using space::Vector;

/// Calls `visit` with the corners of triangles whose signed sum is the face.
template <typename Visit>
void for_each_triangle(const Body& body, const Face& face, Visit visit) {
  const Vector* apex = nullptr;
  for (const Loop& loop : face.loops) {
    for (const EdgeUse use : loop.edges) {
      const Vector& start = body.vertices[body.start_of(use)].point;
      if (apex == nullptr) apex = &start;
      visit(*apex, start, body.vertices[body.end_of(use)].point);
    }
  }
}

}  // namespace

std::optional<space::Transform> plane_of(const Body& body, const Face& face) {
  Vector normal;
  Vector corner;
  for_each_triangle(body, face, [&](const Vector& apex, const Vector& start, const Vector& end) {
    normal += cross(start - apex, end - apex);
    corner = apex;
  });
  if (!std::isnormal(length(normal))) return std::nullopt;
  const Vector z = normal / length(normal);
  const Vector across = cross(z, std::abs(z.x) < 0.5 ? Vector{1, 0, 0} : Vector{0, 1, 0});
  const Vector x = across / length(across);
  return space::Transform{x, cross(z, x), z, corner};
}

Mass mass_of_polyhedron(const Body& body, const Shell& shell) {
  Mass mass;
  // The tip of all the pyramids. Far from the body, their volumes would cancel to few digits.
  std::optional<Vector> tip;
  for (Place place = shell.first_face; place < shell.end_face; ++place) {
    const std::optional<space::Transform> plane = plane_of(body, body.faces[place]);
    if (!plane) continue;
    const Vector top = tip ? *tip : tip.emplace(plane->origin);
    for_each_triangle(body, body.faces[place],
                      [&](const Vector& apex, const Vector& start, const Vector& end) {
                        const Vector normal = cross(start - apex, end - apex) / 2;
                        const double area = dot(normal, plane->z);
                        const double volume = dot(normal, apex - top) / 3;
                        const Vector sum = apex + start + end;
                        mass += {volume, area, (sum + top) * (volume / 4), sum * (area / 3)};
                      });
  }
  return mass;
}

}  // namespace stepdb::shape
