#include <fmt/format.h>

#include "cli/options/reading_options.hpp"
#include "cli/output/import_report.hpp"

namespace stepdb::cli {
namespace {

Exit run_rebind(const Arguments& arguments, Console& console) {
  const ImportResult rebound =
      model_of(arguments).rebind(arguments.text("--schema"), console.monitor());
  report_import(console, rebound);
  console.print_line(fmt::format("rebound {}: {}", rebound.model.label(), import_summary(rebound)));
  return Exit::done;
}

}  // namespace

Command rebind_command() {
  return {.name = "rebind",
          .group = Group::models,
          .summary = "Map a stored model under another schema",
          .details =
              "The model is read again from its original bytes. It keeps its name, version and "
              "ids, and must be validated anew. Without --schema, the schema is chosen as for an "
              "import. A sealed model cannot be rebound.",
          .examples = {"stepdb rebind parts.db flange --schema ap214e3.exp"},
          .parameters = {repository_argument(), model_argument(), schema_option()},
          .run = run_rebind};
}

}  // namespace stepdb::cli
