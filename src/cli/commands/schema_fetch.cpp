#include "cli/command.hpp"
#include "cli/output/library_report.hpp"

namespace stepdb::cli {
namespace {

Exit run_schema_fetch(const Arguments& arguments, Console& console) {
  SchemaLibrary().fetch(
      arguments.list("NAME"), arguments.text("--mirror"),
      [&](const LibraryAddition& addition) { report_addition(console, addition); });
  return Exit::done;
}

}  // namespace

Command schema_fetch_command() {
  return {
      .name = "schema fetch",
      .group = Group::schemas,
      .summary = "Download published schemas into your library",
      .details =
          "Each comes from a fixed commit of a public repository, and is kept only if it has the "
          "SHA-256 that stepdb knows. 'stepdb schema list --available' has the names and "
          "addresses. No other command uses the network.",
      .examples = {"stepdb schema fetch ap242e3", "stepdb schema fetch ap214e3 ifc4"},
      .parameters = {positional("NAME", "Such as ap203e2, ap214e3, ap242e3 or ifc4",
                                Parameter::Count::at_least_one),
                     option("--mirror", "URL",
                            "A server that has the same paths as the public one")},
      .run = run_schema_fetch};
}

}  // namespace stepdb::cli
