#include "cli/command.hpp"
#include "cli/output/console.hpp"
#include "express/sources.hpp"
#include "schemas/core_schema.hpp"
#include "store/views/views.hpp"

namespace stepdb::cli {
namespace {

std::shared_ptr<const express::Schema> compile_one_schema(const std::string& path) {
  std::vector<std::vector<express::Source>> groups = express::gather_groups(path);
  if (groups.size() != 1) {
    throw Error(Failure::usage, "usage", "this folder holds unrelated schemas; name one file",
                {path});
  }
  return express::compile_or_throw(std::move(groups.front()));
}

Exit run_schema_sql(const Arguments& arguments, Console& console) {
  console.print(store::schema_sql(arguments.has("PATH") ? compile_one_schema(arguments.text("PATH"))
                                                        : schemas::compile_core()));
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
