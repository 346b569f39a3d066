#include "product/assembly.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "base/text.hpp"
#include "graph/search/digraph.hpp"
#include "product/structure.hpp"

namespace stepdb::product {
namespace {

graph::Components components_of(const std::vector<Part>& parts) {
  std::vector<graph::Edge> edges;
  for (graph::Index parent = 0; parent < parts.size(); ++parent) {
    for (const Component& component : parts[parent].components) {
      edges.push_back({parent, static_cast<graph::Index>(component.part)});
    }
  }
  return graph::Digraph(parts.size(), edges).components();
}

/// Fills in Assembly::top_down. Any of the model's own assemblies that nothing leads to, as
/// happens on a cycle, becomes a root.
void sort_top_down(Assembly& assembly, std::size_t own_parts, const graph::Components& strong) {
  std::vector<std::size_t> order(assembly.parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t left, std::size_t right) {
    return strong.of[left] > strong.of[right];
  });

  std::vector<bool> is_reached(strong.count);
  for (const std::size_t root : assembly.roots) is_reached[strong.of[root]] = true;
  for (const std::size_t part : order) {
    const std::vector<Component>& components = assembly.parts[part].components;
    if (!is_reached[strong.of[part]]) {
      if (part >= own_parts || components.empty()) continue;
      assembly.roots.push_back(part);
    }
    assembly.top_down.push_back(part);
    for (const Component& component : components) is_reached[strong.of[component.part]] = true;
  }
}

/// Walks within the strong component of a part that is on a cycle, until a part comes again.
std::vector<std::size_t> cycle_from(std::size_t part, const std::vector<Part>& parts,
                                    const graph::Components& strong) {
  std::vector<std::size_t> walk;
  std::vector<bool> is_walked(parts.size());
  while (!is_walked[part]) {
    is_walked[part] = true;
    walk.push_back(part);
    const std::vector<Component>& components = parts[part].components;
    part = std::find_if(components.begin(), components.end(), [&](const Component& component) {
             return strong.of[component.part] == strong.of[part];
           })->part;
  }
  return {std::find(walk.begin(), walk.end(), part), walk.end()};
}

std::string cycle_text(const Assembly& assembly) {
  constexpr std::size_t most_shown = 12;
  std::string text;
  for (std::size_t i = 0; i < std::min(assembly.cycle.size(), most_shown); ++i) {
    text += assembly.parts[assembly.cycle[i]].title() + " > ";
  }
  if (assembly.cycle.size() > most_shown) text += "... > ";
  return text + assembly.parts[assembly.cycle.front()].title();
}

}  // namespace

std::string Part::title() const {
  if (trim(name).empty()) return trim(id).empty() ? "(unnamed)" : id;
  return trim(id).empty() || id == name ? name : fmt::format("{} ({})", name, id);
}

std::vector<Diagnostic> Assembly::problems() const {
  std::vector<Diagnostic> diagnostics;
  std::set<std::string> files;
  for (const std::size_t index : top_down) {
    const Part& part = parts[index];
    if (part.missing_file.empty() || !files.insert(part.missing_file).second) continue;
    diagnostics.push_back(
        {Severity::warning,
         {},
         codes::missing_file,
         fmt::format("{} refers to '{}', which is not in the repository, so {} counts as one part",
                     part.model, part.missing_file, part.title())});
  }
  if (roots.empty()) {
    diagnostics.push_back(
        {Severity::note, {}, codes::no_products, "the model has no STEP products"});
  }
  if (!cycle.empty()) {
    diagnostics.push_back({Severity::error,
                           {},
                           codes::cyclic_assembly,
                           "an assembly contains itself: " + cycle_text(*this)});
  }
  return diagnostics;
}

Assembly read_assembly(store::Connection& repository, const StoredModel& model) {
  Structure structure = read_structure(repository, model);
  Assembly assembly{std::move(structure.parts), std::move(structure.roots)};
  const graph::Components strong = components_of(assembly.parts);
  sort_top_down(assembly, structure.own_parts, strong);
  const auto cyclic = std::find_if(assembly.top_down.begin(), assembly.top_down.end(),
                                   [&](std::size_t part) { return strong.is_on_cycle[part]; });
  if (cyclic != assembly.top_down.end()) {
    assembly.cycle = cycle_from(*cyclic, assembly.parts, strong);
  }
  return assembly;
}

}  // namespace stepdb::product
