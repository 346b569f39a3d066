#pragma once

#include <map>
#include <string>

#include "scene/pointing.hpp"

namespace stepdb::pages {

/// A scene as assets/scene.js reads it, where its types are described. `drawn` is the assembly that
/// it was made from, and `stored` the same with the parts' fingerprints.
std::string scene_json(const scene::Scene& scene, const structure::Assembly& drawn,
                       const structure::Assembly& stored,
                       const std::map<scene::Number, scene::Pointer>& pointers);

}  // namespace stepdb::pages
