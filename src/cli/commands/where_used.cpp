#include "cli/output/quantity.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

Exit run_where_used(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const WhereUsed answer = Repository(arguments.text("DB")).where_used(arguments.text("PART"));

  RowWriter rows(console, format,
                 {"model", "product_id", "name", "version", "quantity", "level", "part_id",
                  "part_version", "part_model", "part_instance"});
  for (const WhereUsed::Line& line : answer.lines) {
    rows.write({line.model, line.product_id, line.name, line.version, quantity_cell(line.quantity),
                line.level, line.part_id, line.part_version, line.part_model, line.part_instance});
  }
  rows.finish();
  console.report_all(answer.warnings);
  return Exit::done;
}

}  // namespace

Command where_used_command() {
  return {"where-used",
          Group::questions,
          "List the assemblies, in any model, that hold a part",
          "Each row is an assembly, with how many of the part one of it holds, and how many levels "
          "down the nearest is. Follows references to other files as bom does.",
          {"stepdb where-used parts.db FL-100", "stepdb where-used parts.db wheel --format csv"},
          {repository_argument(), positional("PART", "A part's number or name"), format_option()},
          run_where_used};
}

}  // namespace stepdb::cli
