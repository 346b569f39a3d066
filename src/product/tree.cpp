#include "product/tree.hpp"

#include <optional>

#include "base/text.hpp"

namespace stepdb::product {
namespace {

constexpr std::size_t most_lines_with_repeats = 10'000;

enum class Repeats : std::uint8_t { spelt_out, referred_to };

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
std::optional<std::vector<AssemblyTree::Line>> draw(const Assembly& assembly, std::size_t depth,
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
    const Part& part = assembly.parts[index];
    std::string note;
    if (part.components.empty()) {
      if (!part.missing_file.empty()) note = "missing file " + part.missing_file;
    } else if (is_on_path[index]) {
      note = "contains itself";
    } else if (repeats == Repeats::referred_to && is_spelt_out[index]) {
      note = "as above";
    } else if (next.level == depth) {
      note = counted(part.components.size(), "component");
    } else {
      path.push_back(index);
      is_on_path[index] = is_spelt_out[index] = true;
      push_all(stack, part.components, next.level + 1);
    }
    lines.push_back({next.level, part.id, part.name, part.version, part.title(), part.model,
                     known_quantity(next.component.quantity), next.is_last, std::move(note)});
  }
  return lines;
}

}  // namespace

AssemblyTree tree_of(const Assembly& assembly, std::size_t depth) {
  auto lines = draw(assembly, depth, Repeats::spelt_out);
  if (!lines) lines = draw(assembly, depth, Repeats::referred_to);
  return {std::move(lines).value(), assembly.problems(), !assembly.cycle.empty()};
}

}  // namespace stepdb::product
