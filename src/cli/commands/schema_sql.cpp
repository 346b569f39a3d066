#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

Exit run_schema_sql(const Arguments& arguments, Console& console) {
  console.print(schema_sql(arguments.text("PATH")));
  return Exit::done;
}

}  // namespace

Command schema_sql_command() {
  return {
      .name = "schema sql",
      .group = Group::schemas,
      .summary = "Print the SQL tables and views for a schema",
      .details = "A repository itself gets an entity's table with the entity's first instance.",
      .examples = {"stepdb schema sql ap214e3.exp"},
      .parameters = {positional("PATH", "An EXPRESS file or folder; the built-in core by default",
                                Parameter::Count::at_most_one)},
      .run = run_schema_sql};
}

}  // namespace stepdb::cli
