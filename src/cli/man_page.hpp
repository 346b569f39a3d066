#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace stepdb::cli {

/// stepdb(1), in roff.
std::string man_page(const std::vector<Command>& commands);

}  // namespace stepdb::cli
