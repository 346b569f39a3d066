#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace stepdb::cli {

/// The commands under their headings, with a summary each.
std::string overview(const std::vector<Command>& commands);

/// One command's usage, parameters and examples.
std::string help_for(const Command& command);

}  // namespace stepdb::cli
