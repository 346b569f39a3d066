#include "structure/paths.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"

namespace stepdb::structure {

const std::string& path_start(const Part& root) {
  return root.name.find_first_not_of(' ') == std::string::npos ? root.id : root.name;
}

std::vector<std::string> path_steps(const Structure& structure) {
  std::vector<std::string> steps;
  std::map<std::pair<std::size_t, std::string>, std::vector<std::size_t>> siblings;
  for (const Occurrence& each : structure.occurrences) {
    std::string step(trim(each.name));
    if (step.empty()) step = trim(each.designator.value_or(""));
    if (step.empty()) step = trim(each.id);
    if (step.empty()) step = path_start(structure.parts[each.child]);
    siblings[{each.parent, step}].push_back(steps.size());
    steps.push_back(std::move(step));
  }
  for (const auto& [key, alike] : siblings) {
    if (alike.size() == 1) continue;
    for (std::size_t i = 0; i < alike.size(); ++i) steps[alike[i]] += fmt::format("[{}]", i + 1);
  }
  return steps;
}

}  // namespace stepdb::structure
