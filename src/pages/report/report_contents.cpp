// The sections of the report that say what is in the model.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "pages/html.hpp"
#include "pages/report/report_sections.hpp"
#include "pages/report/viewer.hpp"
#include "product/tree.hpp"
#include "structure/bill.hpp"

namespace stepdb::pages {
namespace {

using html::element;
using html::Table;

/// Browsers give up on elements that are nested some hundreds deep.
constexpr std::size_t deepest_nested = 32;
/// A longer tree starts folded.
constexpr std::size_t most_lines_unfolded = 60;

std::string line_html(const AssemblyTree::Line& line, std::size_t model) {
  std::string text;
  if (line.level > deepest_nested)
    text += element("span", fmt::format("level {} ", line.level), "quiet");
  if (line.level > 0) text += element("span", quantity_text(line.quantity) + " × ", "quiet");
  text += fmt::format(R"(<span data-key="{}">{}</span>)", part_key(model, line.instance),
                      html::escaped(line.title));
  return line.note.empty() ? text : text + element("span", " [" + line.note + ']', "quiet");
}

std::string tree_html(const std::vector<AssemblyTree::Line>& lines,
                      const std::vector<structure::Source>& sources) {
  std::map<std::string, std::size_t> models;
  for (const structure::Source& source : sources) models.emplace(source.label, models.size());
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
                          line_html(line, models[line.model]));
      ++nesting;
    } else {
      tree += "<div>" + line_html(line, models[line.model]) + "</div>\n";
    }
    for (; nesting > next_level; --nesting) tree += "</details>\n";
  }
  return tree + "</div>\n";
}

}  // namespace

std::string assembly_section(const structure::Assembly& assembly) {
  const AssemblyTree tree = product::tree_of(assembly);
  std::string section;
  for (const Diagnostic& problem : tree.warnings) {
    if (problem.code == codes::no_products)
      return section + element("p", "No STEP products.", "quiet");
    section +=
        element("p", problem.message, problem.severity == Severity::error ? "error" : "warning");
  }
  return section + tree_html(tree.lines, assembly.sources);
}

std::string parts_section(const structure::Assembly& assembly) {
  if (!assembly.cycle.empty()) {
    return element("p", "There are no quantities, since an assembly contains itself.", "error");
  }
  Table table(
      {{"Quantity", Table::Kind::number}, {"Part number"}, {"Name"}, {"Version"}, {"Note"}});
  for (const structure::BillLine& line : bill_of(assembly)) {
    const structure::Part& part = assembly.parts[line.part];
    table.add({quantity_text(structure::known_quantity(line.quantity)), part.id, part.name,
               part.version, line.note},
              part_key(part.model, part.number));
  }
  return table.html();
}

std::string entities_section(const mapping::Population& population) {
  std::map<const mapping::InstanceType*, std::int64_t> by_type;
  for (const mapping::Instance& instance : population.instances) ++by_type[instance.type];
  std::map<std::string, std::int64_t> by_name;
  for (const auto& [type, count] : by_type) by_name[type->name] += count;
  std::vector<std::pair<std::string, std::int64_t>> counts(by_name.begin(), by_name.end());
  std::ranges::stable_sort(counts, {}, [](const auto& each) { return -each.second; });
  Table table({{"Type"}, {"Instances", Table::Kind::number}, {"", Table::Kind::bar}});
  for (const auto& [name, count] : counts) {
    const double share = static_cast<double>(count) / static_cast<double>(counts.front().second);
    table.add({name, std::to_string(count), fmt::format("{:.1f}", 100 * share)});
  }
  return table.html();
}

}  // namespace stepdb::pages
