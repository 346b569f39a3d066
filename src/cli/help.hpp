#pragma once

#include <array>
#include <string>
#include <vector>

#include "cli/command.hpp"

namespace stepdb::cli {

/// By Group.
constexpr std::array<std::string_view, 6> group_headings = {"Models",     "Questions", "References",
                                                            "Validation", "Archive",   "Schemas"};

/// "-o, --output FILE", "FILE...".
std::string spelling(const Parameter& parameter);

/// "stepdb export DB MODEL [OPTIONS]".
std::string usage_of(const Command& command);

/// The commands under their headings, with a summary each.
std::string overview(const std::vector<Command>& commands);

/// One command's usage, parameters and examples.
std::string help_for(const Command& command);

}  // namespace stepdb::cli
