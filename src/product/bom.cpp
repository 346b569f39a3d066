#include "product/bom.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>

namespace stepdb::product {

std::vector<BomLine> bill_of_materials(const Assembly& assembly) {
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

  std::vector<BomLine> lines;
  lines.reserve(leaves.size());
  for (const auto& [key, quantity] : leaves) lines.push_back({key[0], key[1], key[2], quantity});
  return lines;
}

std::string quantity_text(double quantity) {
  return std::isnan(quantity) ? "?" : fmt::format("{:.15g}", quantity);
}

}  // namespace stepdb::product
