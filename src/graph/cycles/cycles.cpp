#include "graph/cycles/cycles.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "graph/search/rings.hpp"

namespace stepdb::graph {
namespace {

using mapping::InstanceType;

/// Whether an attribute of that type may hold any instance of `entity`, or a collection of them.
bool can_hold(const express::Type& declared, const express::Entity& entity) {
  const express::Type& type = underlying(declared);
  if (type.element != nullptr) return can_hold(*type.element, entity);
  if (type.kind == express::TypeKind::entity) return entity.is_a(*type.entity);
  if (type.kind != express::TypeKind::select) return false;
  const std::vector<const express::Entity*>& choices = type.defined->selected_entities;
  return std::any_of(choices.begin(), choices.end(),
                     [&](const express::Entity* choice) { return entity.is_a(*choice); });
}

bool have_common_supertype(const express::Entity& left, const express::Entity& right) {
  return std::any_of(left.lineage.begin(), left.lineage.end(),
                     [&](const express::Entity* ancestor) { return right.is_a(*ancestor); });
}

/// Recognizes the references that close a cycle on purpose.
class Intentions {
 public:
  explicit Intentions(const express::Schema& schema) : is_partial_(schema.is_partial()) {
    // An AP210 item that must name the representation which lists it. The built-in core has no
    // name for that attribute, only its place.
    for (const char* attribute : {"used_representation", "7"}) {
      if (auto role = RolePattern::find(schema, "usage_concept_usage_relationship", attribute)) {
        back_references_.push_back(*role);
      }
    }
  }

  bool include(const InstanceType& type, const Edge& reference) const {
    if (reference.from == reference.to && joins_two_natures(type, reference.slot)) return true;
    return std::any_of(back_references_.begin(), back_references_.end(),
                       [&](const RolePattern& role) { return role.matches(type, reference.slot); });
  }

 private:
  /// An instance of two unrelated entities may refer from the one to the other: an AP242 size that
  /// is also the feature that it measures. That is no recursion. Of an entity that the built-in
  /// core lacks, the same must be assumed.
  bool joins_two_natures(const InstanceType& type, std::size_t slot) const {
    if (is_partial_ && !type.is_known()) return true;
    const express::Attribute* attribute = type.slots[slot].attribute;
    if (attribute == nullptr || can_hold(*attribute->type, *attribute->owner)) return false;
    return std::any_of(type.entities.begin(), type.entities.end(), [&](const auto* entity) {
      return can_hold(*attribute->type, *entity) &&
             !have_common_supertype(*entity, *attribute->owner);
    });
  }

  bool is_partial_;
  std::vector<RolePattern> back_references_;
};

Cycle cycle_of_references(CycleKind kind, Ring ring) {
  Cycle cycle = {kind, {}, std::move(ring.edges), std::move(ring.others)};
  for (const Edge& reference : cycle.references) cycle.instances.push_back(reference.from);
  return cycle;
}

/// A relation as a graph. Besides the model's instances it has a node, a hinge, for each
/// relationship: m instances related to n then take m + n edges, not m * n. A relationship may
/// itself be one of the related instances, and a path that arrives at it must not go on to what it
/// relates. So its hinge is not its own node.
class RelationGraph {
 public:
  RelationGraph(const Skeleton& skeleton, const std::set<const InstanceType*>& types,
                const Relation& relation)
      : skeleton_(skeleton) {
    for (const Hop& hop : relation.hops) {
      const auto has_hop = [&](const InstanceType* type) {
        for (std::size_t slot = 0; slot < type->slots.size(); ++slot) {
          if (hop.to.matches(*type, slot)) return true;
        }
        return false;
      };
      if (std::any_of(types.begin(), types.end(), has_hop)) add(hop);
    }
  }

  std::vector<Cycle> cycles() const {
    std::vector<Cycle> cycles;
    if (edges_.empty()) return cycles;
    for (const Ring& ring : find_rings(skeleton_.instances.size() + hinges_.size(), edges_)) {
      Cycle& cycle = cycles.emplace_back();
      cycle.kind = CycleKind::relationship;
      for (const Edge& edge : ring.edges) {
        cycle.instances.push_back(instance_at(edge.from));
        cycle.references.push_back(skeleton_.references[edge.slot]);
      }
      for (const Index node : ring.others) cycle.entangled.push_back(instance_at(node));
      std::sort(cycle.entangled.begin(), cycle.entangled.end());
    }
    return cycles;
  }

 private:
  void add(const Hop& hop) {
    std::unordered_map<Index, Index> hinge_nodes;
    const auto hinge_of = [&](Index relationship) {
      const auto [entry, is_new] =
          hinge_nodes.try_emplace(relationship, skeleton_.instances.size() + hinges_.size());
      if (is_new) hinges_.push_back(relationship);
      return entry->second;
    };
    for (std::uint32_t i = 0; i < skeleton_.references.size(); ++i) {
      const Edge& reference = skeleton_.references[i];
      const InstanceType& type = skeleton_.type_of(reference.from);
      if (hop.to.matches(type, reference.slot)) {
        edges_.push_back({hop.from ? hinge_of(reference.from) : reference.from, reference.to, i});
      } else if (hop.from && hop.from->matches(type, reference.slot)) {
        edges_.push_back({reference.to, hinge_of(reference.from), i});
      }
    }
  }

  Index instance_at(Index node) const {
    const std::size_t count = skeleton_.instances.size();
    return node < count ? node : hinges_[node - count];
  }

  const Skeleton& skeleton_;
  std::vector<Index> hinges_;  ///< The relationship behind each node beyond the instances.
  std::vector<Edge> edges_;    ///< In place of a slot, each has the number of its reference.
};

std::set<const InstanceType*> types_in(const Skeleton& skeleton) {
  std::set<const InstanceType*> types;
  for (const mapping::Instance& instance : skeleton.instances) types.insert(instance.type);
  return types;
}

}  // namespace

std::vector<Cycle> find_cycles(const express::Schema& schema, const Skeleton& skeleton,
                               const std::vector<Relation>& relations) {
  std::vector<Cycle> cycles;
  std::set<std::vector<Index>> listed;
  const auto list_once = [&](Cycle cycle) {
    std::vector<Index> members = cycle.instances;
    std::sort(members.begin(), members.end());
    if (listed.insert(std::move(members)).second) cycles.push_back(std::move(cycle));
  };

  const Intentions intentions(schema);
  const auto is_intended = [&](const Edge& reference) {
    return intentions.include(skeleton.type_of(reference.from), reference);
  };
  std::vector<Edge> unintended = skeleton.references;
  const bool has_intended = std::erase_if(unintended, is_intended) > 0;
  for (Ring& ring : find_rings(skeleton.instances.size(), unintended)) {
    list_once(cycle_of_references(CycleKind::reference, std::move(ring)));
  }

  const std::set<const InstanceType*> types = types_in(skeleton);
  for (const Relation& relation : relations) {
    for (Cycle& cycle : RelationGraph(skeleton, types, relation).cycles()) {
      list_once(std::move(cycle));
    }
  }

  if (!has_intended) return cycles;
  for (Ring& ring : find_rings(skeleton.instances.size(), skeleton.references)) {
    if (std::none_of(ring.edges.begin(), ring.edges.end(), is_intended)) continue;
    list_once(cycle_of_references(CycleKind::intended, std::move(ring)));
  }
  return cycles;
}

}  // namespace stepdb::graph

namespace stepdb {

std::string_view name_of(CycleKind kind) {
  if (kind == CycleKind::reference) return "reference";
  return kind == CycleKind::relationship ? "relationship" : "intended";
}

}  // namespace stepdb
