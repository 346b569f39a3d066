#include <filesystem>

#include "cli/command.hpp"
#include "cli/output/library_report.hpp"
#include "express/sources.hpp"

namespace stepdb::cli {
namespace {

/// Files that compile together go by their folder's name, and any other by its own.
std::string library_name_for(const std::string& path, const std::vector<express::Source>& sources) {
  namespace fs = std::filesystem;
  const bool is_set = sources.size() > 1 && fs::is_directory(path);
  const fs::path first = fs::absolute(sources.front().name).lexically_normal();
  return (is_set ? first.parent_path().filename() : first.stem()).string();
}

Exit run_schema_add(const Arguments& arguments, Console& console) {
  schemas::SchemaLibrary library(schemas::user_library_folder());
  Exit exit = Exit::done;
  for (const std::string& path : arguments.list("PATH")) {
    const std::vector<std::vector<express::Source>> groups = express::gather_groups(path);
    if (groups.empty())
      throw Error(Failure::usage, "no-files", "this folder has no .exp file", {path});
    for (const std::vector<express::Source>& sources : groups) {
      try {
        report_addition(console, library.add(sources, library_name_for(path, sources)));
      } catch (const Error& error) {
        if (error.failure() != Failure::refused) throw;
        console.report(error.diagnostic());
        exit = Exit::data_says_no;
      }
    }
  }
  return exit;
}

}  // namespace

Command schema_add_command() {
  return {.name = "schema add",
          .group = Group::schemas,
          .summary = "Keep EXPRESS schemas in your library, where import and check find them",
          .details =
              "The library is stepdb/schemas in $XDG_DATA_HOME, or in ~/.local/share. A file is "
              "copied with those that it interfaces. One that does not compile is refused.",
          .examples = {"stepdb schema add ap242.exp", "stepdb schema add schemas/"},
          .parameters = {positional("PATH", "An EXPRESS file, or a folder of them",
                                    Parameter::Count::at_least_one)},
          .run = run_schema_add};
}

}  // namespace stepdb::cli
