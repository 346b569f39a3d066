#include "structure/structure.hpp"

#include <algorithm>
#include <array>
#include <unordered_set>

#include "base/text.hpp"
#include "structure/order.hpp"
#include "structure/reading/draft.hpp"

namespace stepdb::structure {
namespace {

using mapping::Node;

/// The products and definitions that stand for a material, a document or one occurrence.
std::unordered_set<Index> auxiliaries_in(const Draft& draft) {
  std::unordered_set<Index> found;
  for (const Node& option : draft.extents.of("make_from_usage_option")) {
    found.insert(option["related_product_definition"].index());
  }
  for (const Node& tie : draft.extents.of("product_definition_occurrence_relationship")) {
    found.insert(tie["occurrence"].index());
  }
  for (const Node& category : draft.extents.of("product_related_product_category")) {
    const std::string name = to_lower(category["name"].text());
    if (name != "document" && name != "raw material") continue;
    for (const Node& product : category["products"].items()) found.insert(product.index());
  }
  found.erase(part21::dangling);
  return found;
}

void find_roots(Draft& draft) {
  std::vector<bool> is_used(draft.parts.size());
  for (const Occurrence& occurrence : draft.occurrences) is_used[occurrence.child] = true;
  const std::unordered_set<Index> auxiliaries = auxiliaries_in(draft);
  std::vector<std::size_t> shaped_auxiliaries;
  for (std::size_t part = 0; part < draft.parts.size(); ++part) {
    if (is_used[part]) continue;
    const Node definition = draft.node(draft.parts[part].instance);
    if (!auxiliaries.contains(definition.index()) &&
        !auxiliaries.contains(definition["formation"]["of_product"].index())) {
      draft.roots.push_back(part);
    } else if (!draft.parts[part].bodies.empty()) {
      shaped_auxiliaries.push_back(part);
    }
  }
  // A file may be the model of a piece of stock.
  if (draft.roots.empty()) draft.roots = std::move(shaped_auxiliaries);
}

}  // namespace

bool is_body(const Node& item) {
  static constexpr std::array<std::string_view, 6> entities = {
      "solid_model",       "shell_based_surface_model", "face_based_surface_model",
      "tessellated_solid", "tessellated_shell",         "tessellated_surface_set"};
  return std::any_of(entities.begin(), entities.end(),
                     [&](std::string_view entity) { return item.is(entity); });
}

Structure structure_of(const mapping::Population& population) {
  Draft draft(population);
  read_parts(draft);
  read_shapes(draft);
  read_links(draft);
  find_roots(draft);
  put_in_order(draft);
  return std::move(static_cast<Structure&>(draft));
}

}  // namespace stepdb::structure
