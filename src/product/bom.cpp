#include "product/bom.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

namespace stepdb::product {

BillOfMaterials bill_of_materials(const Assembly& assembly) {
  if (!assembly.cycle.empty()) {
    const Diagnostic cycle = assembly.problems().back();
    throw Error(Failure::refused, cycle.code, cycle.message);
  }
  std::vector<double> totals(assembly.parts.size());
  for (const std::size_t root : assembly.roots) totals[root] += 1;

  std::map<std::array<std::string, 3>, double> leaves;
  for (const std::size_t index : assembly.top_down) {
    const Part& part = assembly.parts[index];
    if (part.components.empty()) leaves[{part.id, part.name, part.version}] += totals[index];
    for (const Component& component : part.components) {
      totals[component.part] += totals[index] * component.quantity;
    }
  }

  BillOfMaterials bill{.warnings = assembly.problems()};
  for (const auto& [key, quantity] : leaves)
    bill.lines.push_back({key[0], key[1], key[2], known_quantity(quantity)});
  return bill;
}

}  // namespace stepdb::product

namespace stepdb {

std::string quantity_text(std::optional<double> quantity) {
  return quantity ? fmt::format("{:.15g}", *quantity) : "?";
}

}  // namespace stepdb
