#include "structure/outline.hpp"

#include <algorithm>

namespace stepdb::structure {
namespace {

using part21::Value;
using part21::ValueKind;

bool is_any_of(const mapping::InstanceType& type, std::initializer_list<std::string_view> names) {
  return std::any_of(type.entities.begin(), type.entities.end(), [&](const auto* entity) {
    return std::find(names.begin(), names.end(), entity->name) != names.end();
  });
}

Value copy_of_value(const Value& value, bool keeps_numbers, Arena& arena) {
  switch (value.kind()) {
    case ValueKind::string:
    case ValueKind::enumeration:
    case ValueKind::binary:
    case ValueKind::verbatim:
      return Value::of_text(value.kind(), arena.copy(value.text()));
    case ValueKind::typed:
      return Value::of_typed(arena.copy(value.type_name()),
                             copy_of_value(value.inner(), keeps_numbers, arena), arena);
    case ValueKind::list: {
      const std::span<const Value> items = value.items();
      if (items.empty() || (!keeps_numbers && !items.front().is(ValueKind::reference)))
        return Value::of_list({});
      const std::span<Value> copies = arena.allocate<Value>(items.size());
      for (std::size_t i = 0; i < items.size(); ++i) {
        copies[i] = copy_of_value(items[i], keeps_numbers, arena);
      }
      return Value::of_list(copies);
    }
    default:
      return value;
  }
}

}  // namespace

Outliner::Outliner(std::shared_ptr<const express::Schema> schema)
    : population_(std::move(schema)),
      is_idle_(population_.schema().find_entity("product") == nullptr &&
               population_.schema().find_entity("representation") == nullptr) {
  population_.arenas.emplace_back();
}

const Outliner::Treatment& Outliner::treatment_of(const mapping::InstanceType& type) {
  Treatment& treatment = treatments_[&type];
  if (treatment.type != nullptr) return treatment;
  treatment.type = &population_.types.type_of_form(type.form);
  if (is_any_of(type, {"styled_item", "mapped_item"})) {
    treatment.role = Role::other;
  } else if (is_any_of(type, {"placement", "cartesian_transformation_operator"})) {
    treatment.role = Role::placement;
  } else if (is_any_of(type,
                       {"point", "direction", "vector", "curve", "composite_curve_segment",
                        "surface", "vertex", "edge", "loop", "face_bound",
                        "definitional_representation", "parametric_representation_context"})) {
    treatment.role = Role::detail;
  } else if (is_any_of(type, {"tessellated_item"})) {
    treatment.role = Role::tessellation;
  } else if (is_any_of(type,
                       {"geometric_representation_item", "topological_representation_item"})) {
    treatment.role = Role::geometry;
  }
  return treatment;
}

mapping::Instance Outliner::copy_of(const mapping::Instance& instance) {
  const Treatment& treatment = treatment_of(*instance.type);
  Arena& arena = population_.arenas.front();
  const std::span<Value> copies = arena.allocate<Value>(instance.values().size());
  for (std::size_t i = 0; i < copies.size(); ++i) {
    copies[i] = copy_of_value(instance.values()[i], treatment.role != Role::tessellation, arena);
  }
  return {instance.number, instance.line, treatment.type, copies.data()};
}

void Outliner::add(const mapping::Instance& instance) {
  if (is_idle_) return;
  const auto index = static_cast<Index>(roles_.size());
  roles_.push_back(treatment_of(*instance.type).role);
  fingerprints_.add(instance);
  if (!is_detail(index)) kept_.emplace_back(index, copy_of(instance));
}

/// Marks each detail from which details lead down to a marked one.
void Outliner::mark_ways_down(std::vector<bool>& is_needed) const {
  std::vector<bool> is_entered(roles_.size());
  std::vector<std::pair<Index, std::size_t>> path;  // With the next reference to follow.
  for (Index start = 0; start < roles_.size(); ++start) {
    if (!is_detail(start) || is_entered[start]) continue;
    is_entered[start] = true;
    for (path.emplace_back(start, 0); !path.empty();) {
      auto& [index, next] = path.back();
      const std::span<const Index> targets = fingerprints_.references_of(index);
      if (next == targets.size()) {
        path.pop_back();
      } else if (const Index target = targets[next]; is_detail(target) && !is_entered[target]) {
        is_entered[target] = true;
        path.emplace_back(target, 0);
      } else {
        if (is_needed[target]) is_needed[index] = true;
        ++next;
      }
    }
  }
}

std::vector<bool> Outliner::needed_details() const {
  std::vector<bool> is_needed(roles_.size());
  std::vector<Index> placements;
  for (const auto& [index, instance] : kept_) {
    if (roles_[index] != Role::other) continue;
    for (const Index target : fingerprints_.references_of(index)) {
      if (!is_detail(target) || is_needed[target]) continue;
      is_needed[target] = true;
      if (roles_[target] == Role::placement) placements.push_back(target);
    }
  }
  mark_ways_down(is_needed);
  for (const Index placement : placements) {
    for (const Index target : fingerprints_.references_of(placement)) {
      if (is_detail(target)) is_needed[target] = true;
    }
  }
  return is_needed;
}

Outline Outliner::finish(part21::Envelope envelope,
                         const std::function<mapping::Instance(Index)>& read) && {
  // The types that `read` gives may lie where those of add() lay.
  treatments_.clear();
  std::vector<mapping::Instance>& instances = population_.instances;
  instances.assign(roles_.size(), {.type = &population_.types.type_of_form("!DETAIL/0")});
  for (const auto& [index, instance] : kept_) instances[index] = instance;
  const std::vector<bool> is_needed = needed_details();
  for (Index index = 0; index < instances.size(); ++index) {
    if (is_needed[index]) instances[index] = copy_of(read(index));
  }
  population_.envelope = std::move(envelope);
  Structure structure = structure_of(population_);
  fingerprints_.mark(structure);
  return {std::move(population_), std::move(structure)};
}

}  // namespace stepdb::structure
