#include "diff/matching/content_graph.hpp"

#include <numeric>

#include "diff/both.hpp"
#include "diff/value_hash.hpp"

namespace stepdb::diff {
namespace {

/// A counting sort by component, from the highest.
std::vector<Node> users_first(const graph::Components& components, Node base) {
  std::vector<Node> ends(components.count);
  for (const std::uint32_t component : components.of) ++ends[component];
  std::partial_sum(ends.rbegin(), ends.rend(), ends.rbegin());
  std::vector<Node> order(components.of.size());
  for (Node index = 0; index < order.size(); ++index) {
    order[--ends[components.of[index]]] = base + index;
  }
  return order;
}

}  // namespace

ContentGraph::ContentGraph(const Models& models)
    : models_(models),
      own_values_(models.size()),
      contents_(models.size()),
      measures_(models.size()) {
  do_both([&] { build(sides_[0], 0, models.old_count()); },
          [&] { build(sides_[1], models.old_count(), models.size() - models.old_count()); });
}

void ContentGraph::build(Side& side, Node base, Node count) {
  const std::vector<graph::Edge> references = read_values(base, count);
  side.base = base;
  side.users.emplace(count, references, graph::Orientation::reversed);
  graph::Components components = side.uses.emplace(count, references).components();
  side.from_the_top = users_first(components, base);
  side.components = std::move(components.of);
  hash_contents(side);
}

std::vector<graph::Edge> ContentGraph::read_values(Node base, Node count) {
  std::vector<graph::Edge> references;
  for (Node node = base; node < base + count; ++node) {
    ValueHasher hasher(models_, node, [&](Node target, Hash role) {
      references.push_back({node - base, target - base, static_cast<std::uint32_t>(role)});
      return Hash{0};
    });
    const Layout& layout = models_.layout(node);
    const std::span<const part21::Value> values = models_.instance(node).values();
    Hash sum = 0;
    for (std::size_t slot = 0; slot < values.size(); ++slot) {
      const Field& field = layout.fields[slot];
      if (values[slot].is(part21::ValueKind::unset)) continue;
      sum += combine(field.key, hasher.hash(values[slot], field.shape, field.key));
    }
    own_values_[node] = combine(layout.kind, sum);
    measures_[node] = hasher.measure();
  }
  return references;
}

void ContentGraph::hash_contents(const Side& side) {
  for (auto node = side.from_the_top.rbegin(); node != side.from_the_top.rend(); ++node) {
    const std::span<const graph::Link> uses = links(*node, Direction::uses);
    Hash sum = 0;
    for (const auto [index, role] : uses) {
      const Node used = side.base + index;
      const bool is_beneath = side.components[index] != side.components[*node - side.base];
      sum += combine(role, is_beneath ? contents_[used] : own_values_[used]);
      if (is_beneath) measures_[*node] += weight_of(role) * measures_[used] / uses.size();
    }
    contents_[*node] = combine(own_values_[*node], sum);
  }
}

std::vector<Hash> ContentGraph::contexts(const std::vector<std::uint32_t>& colours) const {
  std::vector<Hash> contexts(models_.size());
  const auto hash_side = [&](const Side& side) {
    for (const Node node : side.from_the_top) {
      Hash sum = 0;
      for (const auto [index, role] : links(node, Direction::users)) {
        const Node user = side.base + index;
        const bool is_above = side.components[index] != side.components[node - side.base];
        sum += combine(role, is_above ? contexts[user] : colours[user]);
      }
      contexts[node] = combine(colours[node], sum);
    }
  };
  do_both([&] { hash_side(sides_[0]); }, [&] { hash_side(sides_[1]); });
  return contexts;
}

}  // namespace stepdb::diff
