#include "cli/command.hpp"
#include "cli/output/library_report.hpp"

namespace stepdb::cli {
namespace {

Exit run_schema_add(const Arguments& arguments, Console& console) {
  Exit exit = Exit::done;
  for (const std::string& path : arguments.list("PATH")) {
    SchemaLibrary().add(path, [&](const LibraryAddition& addition) {
      if (!addition.refusal) return report_addition(console, addition);
      console.report(addition.refusal->diagnostic());
      exit = Exit::data_says_no;
    });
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
