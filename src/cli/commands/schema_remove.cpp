#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

Exit run_schema_remove(const Arguments& arguments, Console& console) {
  SchemaLibrary().remove(arguments.text("NAME"));
  console.print_line("removed " + arguments.text("NAME"));
  return Exit::done;
}

}  // namespace

Command schema_remove_command() {
  return {.name = "schema remove",
          .group = Group::schemas,
          .summary = "Take a schema out of your library",
          .details = "A repository has its own copy of each schema that its models use.",
          .examples = {"stepdb schema remove ap242e1"},
          .parameters = {positional("NAME", "A name that 'stepdb schema list' shows")},
          .run = run_schema_remove};
}

}  // namespace stepdb::cli
