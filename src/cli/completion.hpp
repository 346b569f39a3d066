#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace stepdb::cli {

/// A script that teaches bash the commands, their options and the names of models.
std::string bash_completion(const std::vector<Command>& commands);

}  // namespace stepdb::cli
