#include "rules/severity/vocabulary.hpp"

#include <algorithm>

namespace stepdb::rules {

bool is_any(const mapping::Node& node, const Names& entities) {
  return std::any_of(entities.begin(), entities.end(),
                     [&](std::string_view entity) { return node.is(entity); });
}

std::vector<UnknownUse> unknown_uses(const mapping::Population& population) {
  std::vector<UnknownUse> uses;
  for (Index index = 0; index < population.instances.size(); ++index) {
    if (population.instances[index].type->is_known()) continue;
    for (const part21::Value& value : population.instances[index].values()) {
      part21::for_each_reference(value, [&](const part21::Value& reference) {
        uses.push_back({{population, index}, {population, reference}});
      });
    }
  }
  return uses;
}

}  // namespace stepdb::rules
