#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "scene/scene.hpp"

namespace stepdb::scene {

/// What an instance of the first model is about, in a scene.
struct Pointer {
  std::vector<Number> items;        ///< Faces, edges, shells, bodies and annotations.
  std::optional<std::size_t> part;  ///< In their place, if it is about none.
};

/// By number, for each tolerance, dimension and datum, and for each of `instances`: a point leads
/// to the faces or edges that it shapes, and a name to its part. One that leads nowhere is left
/// out.
std::map<Number, Pointer> pointers_of(const Scene& scene, const measure::Subject& subject,
                                      const std::set<Number>& instances);

}  // namespace stepdb::scene
