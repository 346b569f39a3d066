#pragma once

#include <string>
#include <vector>

#include "structure/structure.hpp"

namespace stepdb::structure {

/// By occurrence, what a path calls it: its name, designator or id, or else its child's name. Where
/// siblings have the same, each gets its number among them: "bolt[2]".
std::vector<std::string> path_steps(const Structure& structure);

/// What a path starts with: a root's name, or else its id.
const std::string& path_start(const Part& root);

}  // namespace stepdb::structure
