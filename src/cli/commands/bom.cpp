#include "cli/output/quantity.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

Exit run_bom(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const BillOfMaterials bill = model_of(arguments).bill_of_materials();

  RowWriter rows(console, format, {"product_id", "name", "quantity", "version"});
  for (const BillOfMaterials::Line& line : bill.lines) {
    rows.write({line.product_id, line.name, quantity_cell(line.quantity), line.version});
  }
  rows.finish();
  console.report_all(bill.warnings);
  return Exit::done;
}

}  // namespace

Command bom_command() {
  return {"bom",
          Group::questions,
          "List an assembly's leaf parts, with their total quantities",
          "Follows references to other files into the newest models of those files' names, and "
          "names the files that the repository lacks. Exits with 1 if an assembly contains itself.",
          {"stepdb bom parts.db trolley", "stepdb bom parts.db trolley --format csv"},
          {repository_argument(), model_argument(), format_option()},
          run_bom};
}

}  // namespace stepdb::cli
