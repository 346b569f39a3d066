#include "product/bom.hpp"

#include <fmt/format.h>

#include "structure/bill.hpp"

namespace stepdb::product {

BillOfMaterials bill_of_materials(const structure::Assembly& assembly) {
  assembly.require_no_cycle();
  BillOfMaterials bill{.warnings = assembly.diagnostics(structure::Assembly::Concern::parts)};
  for (structure::BillLine& line : bill_of(assembly)) {
    const structure::Part& part = assembly.parts[line.part];
    bill.lines.push_back({part.id, part.name, part.version,
                          structure::known_quantity(line.quantity), std::move(line.note)});
  }
  return bill;
}

}  // namespace stepdb::product

namespace stepdb {

std::string quantity_text(std::optional<double> quantity) {
  return quantity ? fmt::format("{:.15g}", *quantity) : "?";
}

}  // namespace stepdb
