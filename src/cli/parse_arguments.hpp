#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"

namespace stepdb::cli {

/// Matches the words after a command's name with its parameters. Returns nothing if they ask for
/// help, and throws Error if they make a wrong call.
std::optional<Arguments> parse_arguments(const Command& command, std::vector<std::string> words);

}  // namespace stepdb::cli
