#include "rules/runtime/model_facts.hpp"

namespace stepdb::rules {

ModelFacts::ModelFacts(const graph::ReferenceGraph& graph)
    : population_(graph.population()),
      types_(population_.instances.size()),
      has_instances_(population_.schema().entities().size()),
      extents_(population_.schema().entities().size()) {
  for (const mapping::InstanceType& type : population_.types.all()) {
    for (const express::Entity* entity : type.entities) has_instances_[entity->index] = true;
  }
  std::vector<bool> has_sample(population_.types.all().size());
  const bool is_partial = population_.schema().is_partial();
  for (part21::Index index = 0; index < types_.size(); ++index) {
    const mapping::Instance& instance = population_.instances[index];
    types_[index] = instance.type->index;
    if (!has_sample[types_[index]]) samples_.push_back(index);
    has_sample[types_[index]] = true;
    for (const part21::Value& value : instance.values()) {
      value_count_ += 1 + (value.is(part21::ValueKind::list) ? value.items().size() : 0);
    }
    if (is_partial && !instance.type->is_known()) {
      has_unknown_user_.resize(types_.size());
      for (const graph::Link& used : graph.uses(index)) has_unknown_user_[used.instance] = true;
    }
  }
}

std::span<const part21::Index> ModelFacts::extent(const express::Entity& entity) {
  if (!has_instances(entity)) return {};
  Extent& extent = extents_[entity.index];
  std::call_once(extent.is_listed, [&] {
    std::vector<std::uint8_t> is_member;
    for (const mapping::InstanceType& type : population_.types.all()) {
      is_member.push_back(type.is_a(entity) ? 1 : 0);
    }
    for (part21::Index index = 0; index < types_.size(); ++index) {
      if (is_member[types_[index]] != 0) extent.instances.push_back(index);
    }
  });
  return extent.instances;
}

}  // namespace stepdb::rules
