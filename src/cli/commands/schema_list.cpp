#include "cli/output/library_report.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

void list_available(Console& console, Format format) {
  RowWriter rows(console, format, {"name", "title", "sha256", "address"});
  for (const AvailableSchema& schema : SchemaLibrary::available()) {
    rows.write({schema.name, schema.title, schema.sha256, schema.address});
  }
  rows.finish();
}

void list_library(Console& console, Format format) {
  const auto entries = SchemaLibrary().entries();
  RowWriter rows(console, format, {"name", "schema", "title", "sha256", "folder"});
  for (const LibraryEntry& entry : entries) {
    rows.write({entry.name, schemas_of(entry), entry.title, entry.sha256, entry.folder});
  }
  rows.finish();
  if (!entries.empty()) return;
  console.report({Severity::note,
                  {},
                  codes::empty_library,
                  "the library is empty, so files are read under the built-in core; 'stepdb schema "
                  "add' and 'stepdb schema fetch' fill it"});
}

Exit run_schema_list(const Arguments& arguments, Console& console) {
  (arguments.has("--available") ? list_available : list_library)(console, format_of(arguments));
  return Exit::done;
}

}  // namespace

Command schema_list_command() {
  return {.name = "schema list",
          .group = Group::schemas,
          .summary = "List the schemas in your library",
          .examples = {"stepdb schema list", "stepdb schema list --available"},
          .parameters = {flag("--available", "List those that 'schema fetch' can download instead"),
                         format_option()},
          .run = run_schema_list};
}

}  // namespace stepdb::cli
