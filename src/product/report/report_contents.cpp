// The sections of the report that say what is in the model.

#include <fmt/format.h>

#include <algorithm>

#include "product/bom.hpp"
#include "product/model_rows.hpp"
#include "product/report/html.hpp"
#include "product/report/report_sections.hpp"
#include "product/tree.hpp"

namespace stepdb::product {
namespace {

using html::element;
using html::Table;

/// Browsers give up on elements that are nested some hundreds deep.
constexpr std::size_t deepest_nested = 32;
/// A longer tree starts folded.
constexpr std::size_t most_lines_unfolded = 60;

std::string line_html(const AssemblyTree::Line& line) {
  std::string text;
  if (line.level > deepest_nested)
    text += element("span", fmt::format("level {} ", line.level), "quiet");
  if (line.level > 0) text += element("span", quantity_text(line.quantity) + " × ", "quiet");
  text += html::escaped(line.title);
  return line.note.empty() ? text : text + element("span", " [" + line.note + ']', "quiet");
}

std::string tree_html(const std::vector<AssemblyTree::Line>& lines) {
  const auto top_lines = static_cast<std::size_t>(
      std::count_if(lines.begin(), lines.end(), [](const auto& line) { return line.level <= 1; }));
  std::string tree = "<div class=\"tree\">\n";
  std::size_t nesting = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const AssemblyTree::Line& line = lines[i];
    const std::size_t next_level = i + 1 < lines.size() ? lines[i + 1].level : 0;
    if (next_level > line.level && nesting < deepest_nested) {
      const bool is_open = (line.level == 0 ? top_lines : lines.size()) <= most_lines_unfolded;
      tree += fmt::format("<details{}><summary>{}</summary>\n", is_open ? " open" : "",
                          line_html(line));
      ++nesting;
    } else {
      tree += "<div>" + line_html(line) + "</div>\n";
    }
    for (; nesting > next_level; --nesting) tree += "</details>\n";
  }
  return tree + "</div>\n";
}

}  // namespace

std::string assembly_section(const structure::Assembly& assembly) {
  const AssemblyTree tree = tree_of(assembly);
  std::string section;
  for (const Diagnostic& problem : tree.warnings) {
    if (problem.code == codes::no_products)
      return section + element("p", "No STEP products.", "quiet");
    section +=
        element("p", problem.message, problem.severity == Severity::error ? "error" : "warning");
  }
  return section + tree_html(tree.lines);
}

std::string parts_section(const structure::Assembly& assembly) {
  if (!assembly.cycle.empty()) {
    return element("p", "There are no quantities, since an assembly contains itself.", "error");
  }
  Table table(
      {{"Quantity", Table::Kind::number}, {"Part number"}, {"Name"}, {"Version"}, {"Note"}});
  const BillOfMaterials bill = bill_of_materials(assembly);
  for (const BillOfMaterials::Line& line : bill.lines) {
    table.add({quantity_text(line.quantity), line.product_id, line.name, line.version, line.note});
  }
  return table.html();
}

std::string entities_section(store::Connection& repository, const StoredModel& model) {
  auto rows =
      model_rows(repository, model, "_type, count(*), 100.0 * count(*) / max(count(*)) OVER ()",
                 "step_instance", "GROUP BY 1 ORDER BY 2 DESC, 1");
  Table table({{"Type"}, {"Instances", Table::Kind::number}, {"", Table::Kind::bar}});
  while (rows.executeStep()) {
    table.add({rows.getColumn(0).getString(), rows.getColumn(1).getString(),
               fmt::format("{:.1f}", rows.getColumn(2).getDouble())});
  }
  return table.html();
}

}  // namespace stepdb::product
