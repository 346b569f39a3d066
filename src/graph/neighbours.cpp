#include "graph/neighbours.hpp"

#include <algorithm>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <unordered_set>

#include "graph/reference_graph.hpp"
#include "graph/skeleton.hpp"

namespace stepdb::graph {
namespace {

/// Looking up one instance's rows costs about as much as scanning those of this many.
constexpr std::size_t lookup_cost = 16;

std::vector<const express::Attribute*> inverses_of(const mapping::InstanceType& type) {
  std::vector<const express::Attribute*> inverses;
  for (const express::Entity* entity : type.entities) {
    for (const express::Attribute* attribute : entity->attributes) {
      if (attribute->kind != express::AttributeKind::inverse) continue;
      const auto earlier = std::find_if(inverses.begin(), inverses.end(), [&](const auto* other) {
        return other->original == attribute->original;
      });
      if (earlier == inverses.end()) {
        inverses.push_back(attribute);
      } else {
        *earlier = attribute;
      }
    }
  }
  return inverses;
}

/// Loads the part of the graph that a search from `start` will need, instance by instance, and
/// orders it as a skeleton's references are. Nothing once that part has grown so large that a scan
/// of the whole model is cheaper.
std::optional<std::vector<Edge>> look_up_walk(store::InstanceReader& reader, Index start,
                                              Direction direction, const RoleFilter& roles) {
  std::vector<Edge> references;
  std::unordered_set<Index> met = {start};
  std::vector<Index> pending = {start};
  while (!pending.empty()) {
    const Index instance = pending.back();
    pending.pop_back();
    for (const Edge& reference : references_at(reader, instance, direction, roles)) {
      references.push_back(reference);
      const Index next = far_end(reference, direction);
      if (met.insert(next).second) pending.push_back(next);
    }
    if (met.size() * lookup_cost > reader.size()) return std::nullopt;
  }
  std::sort(references.begin(), references.end(), [](const Edge& left, const Edge& right) {
    return std::tie(left.to, left.from, left.slot) < std::tie(right.to, right.from, right.slot);
  });
  return references;
}

std::vector<Edge> scan_references(store::InstanceReader& reader, const RoleFilter& roles) {
  if (roles.admits_all()) return stored_references(reader);
  Skeleton skeleton = skeleton_of(reader);
  std::erase_if(skeleton.references, [&](const Edge& reference) {
    return !roles.admits(skeleton.type_of(reference.from), reference.slot);
  });
  return std::move(skeleton.references);
}

}  // namespace

std::vector<Edge> references_at(store::InstanceReader& reader, Index instance, Direction direction,
                                const RoleFilter& roles) {
  std::vector<Edge> references;
  if (direction == Direction::uses) {
    append_references(reader.read(instance), instance, references);
  } else {
    for (const store::Use& use : reader.uses_of(instance)) {
      references.push_back({use.source, instance, static_cast<std::uint32_t>(use.slot)});
    }
  }
  if (!roles.admits_all()) {
    std::erase_if(references, [&](const Edge& reference) {
      return !roles.admits(*reader.identify(reference.from).type, reference.slot);
    });
  }
  return references;
}

std::vector<InverseValue> inverse_attributes(store::InstanceReader& reader, Index instance) {
  const std::vector<const express::Attribute*> inverses =
      inverses_of(*reader.identify(instance).type);
  if (inverses.empty()) return {};
  std::vector<Link> references;
  std::unordered_map<Index, const mapping::InstanceType*> types;
  for (const Edge& reference : references_at(reader, instance, Direction::users)) {
    references.push_back({reference.from, reference.slot});
    types[reference.from] = reader.identify(reference.from).type;
  }

  std::vector<InverseValue> values;
  for (const express::Attribute* attribute : inverses) {
    std::vector<Index> members;
    select_users(
        references,
        query_of_inverse(*attribute), [&](Index user) -> auto& { return *types.at(user); },
        [&](Index user) { members.push_back(user); });
    values.push_back(
        {attribute, is_aggregate(underlying(*attribute->type).kind), std::move(members)});
  }
  return values;
}

part21::Value value_of(const InverseValue& inverse, store::InstanceReader& reader, Arena& arena) {
  using part21::Value;
  const std::span<Value> members = arena.allocate<Value>(inverse.members.size());
  std::ranges::transform(inverse.members, members.begin(), [&](Index member) {
    return Value::of_reference(reader.identify(member).number, member);
  });
  if (inverse.is_aggregate || members.size() > 1) return Value::of_list(members);
  return members.empty() ? Value() : members.front();
}

std::vector<Arrival> closure(store::InstanceReader& reader, Index start, Direction direction,
                             const RoleFilter& roles) {
  std::optional<std::vector<Edge>> references = look_up_walk(reader, start, direction, roles);
  if (!references) references = scan_references(reader, roles);
  const bool forward = direction == Direction::uses;
  const Digraph graph(reader.size(), *references,
                      forward ? Orientation::as_given : Orientation::reversed);

  std::vector<Arrival> arrivals;
  std::vector<std::uint32_t> depths(reader.size());
  for (const Edge& step : graph.search({&start, 1})) {
    depths[step.to] = depths[step.from] + 1;
    arrivals.push_back({forward ? step : Edge{step.to, step.from, step.slot}, depths[step.to]});
  }
  return arrivals;
}

std::vector<Index> needed_by(store::InstanceReader& reader, Index root) {
  std::vector<Index> needed = {root};
  for (const Arrival& arrival : closure(reader, root, Direction::uses)) {
    needed.push_back(arrival.reference.to);
  }
  std::sort(needed.begin(), needed.end());
  return needed;
}

}  // namespace stepdb::graph
