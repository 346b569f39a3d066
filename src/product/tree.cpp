#include "product/tree.hpp"

#include <fmt/format.h>

#include <map>
#include <optional>

#include "base/text.hpp"
#include "structure/bill.hpp"
#include "structure/paths.hpp"

namespace stepdb::product {
namespace {

constexpr std::size_t most_lines_with_repeats = 10'000;

enum class Repeats : std::uint8_t { spelt_out, referred_to };

/// All direct uses of one part in an assembly.
struct Component {
  std::size_t part = 0;
  double quantity = 0;
  std::string distinction;  ///< What tells it from a sibling of the same title.
};

/// By part: one for each part that it uses, in the order of first use.
using Components = std::vector<std::vector<Component>>;

Components components_of(const structure::Assembly& assembly) {
  const std::vector<std::string> steps = path_steps(assembly);
  Components all;
  for (const structure::Part& parent : assembly.parts) {
    std::vector<Component>& components = all.emplace_back();
    std::map<std::size_t, std::size_t> places;
    std::map<std::string, std::size_t> titles;
    for (const std::size_t use : parent.occurrences) {
      const structure::Occurrence& each = assembly.occurrences[use];
      const auto [place, is_new] = places.try_emplace(each.child, components.size());
      if (is_new) {
        components.push_back({each.child, 0, fmt::format("as '{}'", steps[use])});
        ++titles[assembly.parts[each.child].title()];
      }
      components[place->second].quantity += each.quantity;
    }
    for (Component& each : components) {
      if (titles[assembly.parts[each.part].title()] == 1) each.distinction.clear();
    }
  }
  return all;
}

std::string note_of(const structure::Part& part, const Component& component, std::string why_cut) {
  std::vector<std::string> notes = {component.distinction, std::move(why_cut)};
  if (!part.occurrences.empty() && part.body_count > 0)
    notes.emplace_back("has a shape of its own");
  std::erase(notes, "");
  return join(notes, "; ");
}

struct Pending {
  Component component;
  std::size_t level = 0;
  bool is_last = true;
};

void push_all(std::vector<Pending>& stack, const std::vector<Component>& components,
              std::size_t level) {
  for (auto each = components.rbegin(); each != components.rend(); ++each) {
    stack.push_back({*each, level, each == components.rbegin()});
  }
}

/// Nothing if spelling out the repeats takes too many lines.
std::optional<std::vector<AssemblyTree::Line>> draw(const structure::Assembly& assembly,
                                                    const Components& components, std::size_t depth,
                                                    Repeats repeats) {
  std::vector<AssemblyTree::Line> lines;
  std::vector<Pending> stack;
  for (auto root = assembly.roots.rbegin(); root != assembly.roots.rend(); ++root) {
    stack.push_back({{*root, 1}});
  }
  std::vector<std::size_t> path;
  std::vector<bool> is_on_path(assembly.parts.size());
  std::vector<bool> is_spelt_out(assembly.parts.size());

  while (!stack.empty()) {
    if (repeats == Repeats::spelt_out && lines.size() == most_lines_with_repeats) return {};
    const Pending next = stack.back();
    stack.pop_back();
    for (; path.size() > next.level; path.pop_back()) is_on_path[path.back()] = false;

    const std::size_t index = next.component.part;
    const structure::Part& part = assembly.parts[index];
    std::string note;
    if (components[index].empty()) {
      if (!part.missing_file.empty()) note = "missing file " + part.missing_file;
    } else if (is_on_path[index]) {
      note = "contains itself";
    } else if (repeats == Repeats::referred_to && is_spelt_out[index]) {
      note = "as above";
    } else if (next.level == depth) {
      note = counted(components[index].size(), "component");
    } else {
      path.push_back(index);
      is_on_path[index] = is_spelt_out[index] = true;
      push_all(stack, components[index], next.level + 1);
    }
    lines.push_back({next.level, part.id, part.name, part.version, part.title(),
                     assembly.sources[part.model].label,
                     structure::known_quantity(next.component.quantity), next.is_last,
                     note_of(part, next.component, std::move(note)), part.number});
  }
  return lines;
}

}  // namespace

AssemblyTree tree_of(const structure::Assembly& assembly, std::size_t depth) {
  const Components components = components_of(assembly);
  auto lines = draw(assembly, components, depth, Repeats::spelt_out);
  if (!lines) lines = draw(assembly, components, depth, Repeats::referred_to);
  return {std::move(lines).value(), assembly.diagnostics(structure::Assembly::Concern::parts),
          !assembly.cycle.empty()};
}

}  // namespace stepdb::product
