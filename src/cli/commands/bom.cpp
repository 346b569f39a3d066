#include "cli/output/quantity.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

Exit run_bom(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const BillOfMaterials bill = model_of(arguments).bill_of_materials();

  RowWriter rows(console, format, {"product_id", "name", "quantity", "version", "note"});
  for (const BillOfMaterials::Line& line : bill.lines) {
    rows.write({line.product_id, line.name, quantity_cell(line.quantity), line.version,
                unless_empty(line.note)});
  }
  rows.finish();
  console.report_all(bill.warnings);
  return Exit::done;
}

}  // namespace

Command bom_command() {
  return {
      "bom",
      Group::questions,
      "List an assembly's leaf parts, with their total quantities",
      "Parts are one line only if they agree in number, name, version and shape. An assembly with "
      "bodies of its own has a line too. Follows references to other files, and names those that "
      "the "
      "repository lacks. Exits with 1 if an assembly contains itself.",
      {"stepdb bom parts.db trolley", "stepdb bom parts.db trolley --format csv"},
      {repository_argument(), model_argument(), format_option()},
      run_bom};
}

}  // namespace stepdb::cli
