#include "scene/pointing.hpp"

#include <algorithm>
#include <unordered_set>

#include "graph/reference_graph.hpp"
#include "pmi/pmi.hpp"

namespace stepdb::scene {
namespace {

using mapping::Node;

/// Goes from an instance up through its users, as far as the first that are drawn.
class Climber {
 public:
  Climber(const Scene& scene, const measure::Subject& subject)
      : graph_(*subject.populations.front()) {
    for (const PartShape& shape : scene.shapes) {
      if (subject.assembly.parts[shape.part].model != 0) continue;
      for (const shape::Span& face : shape.mesh.faces)
        drawn_.insert({face.number, face.shell, face.body});
      for (const shape::Span& edge : shape.mesh.edges) drawn_.insert(edge.number);
    }
    for (const Annotation& annotation : scene.annotations) drawn_.insert(annotation.number);
  }

  std::vector<Number> drawn_above(mapping::Index start) {
    // All faces may share one direction, and lighting them all would say nothing.
    constexpr std::size_t most_reached = 400;
    std::vector<Number> found;
    std::vector<mapping::Index> reached = {start};
    std::unordered_set<mapping::Index> seen = {start};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const Node instance(graph_.population(), reached[next]);
      if (drawn_.contains(instance.number())) {
        found.push_back(instance.number());
      } else if (instance.is("representation_item")) {
        for (const graph::Link& user : graph_.users(reached[next])) {
          if (reached.size() == most_reached) break;
          if (seen.insert(user.instance).second) reached.push_back(user.instance);
        }
      }
    }
    return found;
  }

 private:
  graph::ReferenceGraph graph_;
  std::unordered_set<Number> drawn_;
};

void point_at_pmi(const Scene& scene, const pmi::Pmi& all, Climber& climber,
                  std::map<Number, Pointer>& pointers) {
  std::multimap<Number, Number> graphics;  // By what they present.
  for (const Annotation& annotation : scene.annotations) {
    for (const Number subject : annotation.presents) graphics.emplace(subject, annotation.number);
  }
  const auto add = [&](const pmi::Element& element, std::vector<Node> shown_as) {
    Pointer pointer;
    for (const Node& item : element.items)
      std::ranges::copy(climber.drawn_above(item.index()), std::back_inserter(pointer.items));
    shown_as.push_back(element.instance);
    for (const Node& subject : shown_as) {
      const auto [first, last] = graphics.equal_range(subject.number());
      for (auto each = first; each != last; ++each) pointer.items.push_back(each->second);
    }
    if (!pointer.items.empty()) pointers[element.instance.number()] = std::move(pointer);
  };
  for (const pmi::Tolerance& tolerance : all.tolerances) add(tolerance, {});
  for (const pmi::Dimension& dimension : all.dimensions) add(dimension, {});
  for (const pmi::Datum& datum : all.datums) add(datum, datum.features);
}

}  // namespace

std::map<Number, Pointer> pointers_of(const Scene& scene, const measure::Subject& subject,
                                      const std::set<Number>& instances) {
  const mapping::Population& population = *subject.populations.front();
  const bool has_pmi = pmi::may_have_pmi(population);
  if (scene.is_empty() || (instances.empty() && !has_pmi)) return {};
  const structure::Structure structure = structure::structure_of(population);
  const traits::Owners owners(population, structure);
  Climber climber(scene, subject);
  std::map<Number, Pointer> pointers;
  if (has_pmi) point_at_pmi(scene, pmi::pmi_of(owners), climber, pointers);

  for (mapping::Index index = 0; index < population.instances.size(); ++index) {
    const Node instance(population, index);
    if (!instances.contains(instance.number()) || pointers.contains(instance.number())) continue;
    const Node styled = instance.of("styled_item", "item");
    Pointer pointer{climber.drawn_above(index)};
    if (pointer.items.empty() && styled) pointer.items = climber.drawn_above(styled.index());
    if (pointer.items.empty()) {
      const std::vector<traits::Owner> found = owners.of(instance);
      if (found.empty()) continue;
      pointer.part = subject.assembly.stands_for[found.front().part];
    }
    pointers[instance.number()] = std::move(pointer);
  }
  return pointers;
}

}  // namespace stepdb::scene
