#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

Exit run_schema_check(const Arguments& arguments, Console& console) {
  const Severity failing = arguments.has("--strict") ? Severity::warning : Severity::error;
  RowWriter rows(console, format_of(arguments),
                 {"schema", "entities", "types", "functions", "rules", "file"});
  Exit exit = Exit::done;
  for (const std::string& path : arguments.list("PATH")) {
    for (const SchemaCheck& check : check_schemas(path)) {
      for (const Diagnostic& diagnostic : check.diagnostics) {
        console.report(diagnostic);
        if (diagnostic.severity >= failing) exit = Exit::data_says_no;
      }
      for (const SchemaSummary& schema : check.schemas) {
        rows.write({schema.name, schema.entities, schema.types, schema.functions, schema.rules,
                    schema.file});
      }
    }
  }
  rows.finish();
  return exit;
}

}  // namespace

Command schema_check_command() {
  return {
      "schema check",
      Group::schemas,
      "Compile EXPRESS files and report what is wrong with them",
      "Interfaced schemas are looked for beside a file, or anywhere in a folder. A wrong name "
      "or call inside a rule or function is a warning: the schema can be used, and a rule "
      "that reaches the flaw is not evaluated. Exits with 1 if there is an error.",
      {"stepdb schema check ap242.exp", "stepdb schema check schemas --strict"},
      {positional("PATH", "An EXPRESS file, or a folder of them", Parameter::Count::at_least_one),
       flag("--strict", "Exit with 1 on a warning too"), format_option()},
      run_schema_check};
}

}  // namespace stepdb::cli
