#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

// The parameters of the commands that read Part 21 files.

namespace stepdb::cli {

/// FILE: files, folders, or "-" for standard input.
Parameter files_argument();
Parameter schema_option(Parameter::Count count = Parameter::Count::at_most_one);
Parameter encoding_option();
Parameter strict_option();
Parameter short_names_option();
/// What those four say.
FileOptions file_options_of(const Arguments& arguments);

}  // namespace stepdb::cli
