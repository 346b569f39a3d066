#include <algorithm>

#include "cli/command.hpp"
#include "cli/output/rows.hpp"
#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "express/syntax.hpp"

namespace stepdb::cli {
namespace {

template <typename Declarations>
std::int64_t count_in(const express::Scope& scope, const Declarations& declarations) {
  return std::count_if(declarations.begin(), declarations.end(),
                       [&](const auto* each) { return each->scope == &scope; });
}

void write_scopes(const express::Schema& schema, RowWriter& rows) {
  for (const express::Scope* scope : schema.scopes()) {
    const std::int64_t rules = count_in(*scope, schema.global_rules());
    rows.write({scope->name, count_in(*scope, schema.entities()), count_in(*scope, schema.types()),
                count_in(*scope, schema.algorithms()) - rules, rules,
                schema.locate(scope->source).file});
  }
}

Exit run_schema_check(const Arguments& arguments, Console& console) {
  const Severity failing = arguments.has("--strict") ? Severity::warning : Severity::error;
  RowWriter rows(console, format_of(arguments),
                 {"schema", "entities", "types", "functions", "rules", "file"});
  Exit exit = Exit::done;
  for (const std::string& path : arguments.list("PATH")) {
    for (std::vector<express::Source>& sources : express::gather_groups(path)) {
      const express::Compilation compilation =
          express::compile(std::move(sources), {.refuses_malformed_rules = true});
      for (const Diagnostic& diagnostic : compilation.diagnostics) {
        console.report(diagnostic);
        if (diagnostic.severity >= failing) exit = Exit::data_says_no;
      }
      if (compilation.schema) write_scopes(*compilation.schema, rows);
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
