#pragma once

#include <vector>

#include "cli/command.hpp"

// What the commands `usedin` and `uses` share: they differ only in direction.

namespace stepdb::cli {

std::vector<Parameter> reference_parameters(std::string transitive_help);

Exit list_references(const Arguments& arguments, Console& console, Direction direction);

}  // namespace stepdb::cli
