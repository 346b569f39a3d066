#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "part21/reader.hpp"
#include "schemas/schema_finder.hpp"

// The parameters of the commands that read Part 21 files.

namespace stepdb::cli {

/// FILE: files, folders, or "-" for standard input.
Parameter files_argument();
/// The paths for Input::from_file(): a folder stands for the models in and below it, in path order.
/// A folder without any is a wrong call.
std::vector<std::string> input_paths(const Arguments& arguments);

Parameter schema_option(Parameter::Count count = Parameter::Count::at_most_one);
/// `--schema` and the user's library. The caller adds what a repository keeps.
schemas::SchemaSearch schema_search(const Arguments& arguments);

Parameter encoding_option();
Parameter strict_option();
Parameter short_names_option();
/// What those three say.
part21::ReadOptions read_options(const Arguments& arguments);

/// Every file that reading `models` may open: those, the short names, and the schemas that
/// `--schema` and the user's library offer. No output may take the place of one.
std::vector<std::string> files_read(const Arguments& arguments, std::vector<std::string> models);

}  // namespace stepdb::cli
