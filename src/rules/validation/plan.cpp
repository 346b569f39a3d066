#include "rules/validation/plan.hpp"

namespace stepdb::rules {
namespace {

template <typename Owner>
void add_rules(std::vector<NamedRule>& rules, const Owner& owner, const Selection& selection) {
  for (NamedRule& each :
       selected_rules(selection, FindingKind::where, owner.name, owner.where_rules)) {
    rules.push_back(std::move(each));
  }
}

bool allows_any_number(const express::Type& type) {
  return express::is_aggregate(type.kind) && type.lower.constant == 0 && !type.upper.constant &&
         type.upper.expression == nullptr;
}

InstancePlan plan_for(const mapping::InstanceType& type, const Selection& selection) {
  InstancePlan plan{combination_faults(type)};
  for (const express::Entity* entity : type.entities) {
    for (const express::Attribute* each : entity->attributes) {
      if (each->kind == express::AttributeKind::inverse && !allows_any_number(*each->type)) {
        plan.inverses.push_back(each);
      }
    }
    add_rules(plan.rules, *entity, selection);
  }
  return plan;
}

/// The derivations that an instance's values come from: of several for one attribute, the last.
std::vector<const express::Attribute*> derivations_of(const mapping::InstanceType& type) {
  std::map<std::uint32_t, const express::Attribute*> by_original;
  for (const express::Entity* entity : type.entities) {
    for (const express::Attribute* each : entity->attributes) {
      if (each->kind == express::AttributeKind::derived) by_original[each->original->index] = each;
    }
  }
  std::vector<const express::Attribute*> derivations;
  derivations.reserve(by_original.size());
  for (const auto& [original, last] : by_original) derivations.push_back(last);
  return derivations;
}

}  // namespace

Plan::Plan(const mapping::Population& population, const Selection& selection)
    : defined_types(population.schema().types().size()) {
  for (const mapping::InstanceType& type : population.types.all()) {
    instance_types.push_back(plan_for(type, selection));
    for (const express::Attribute* each : derivations_of(type)) {
      const DerivedCheck& check = derived_checks.try_emplace(each, *each, selection).first->second;
      if (check.is_needed()) instance_types.back().derived.push_back(&check);
    }
  }
  for (const express::DefinedType* type : population.schema().types()) {
    std::vector<NamedRule>& rules = defined_types[type->index].rules;
    for (const express::DefinedType* link = type; link != nullptr; link = link->built_on()) {
      add_rules(rules, *link, selection);
    }
    if (rules.empty() || express::underlying(*type->type).kind != express::TypeKind::select)
      continue;
    for (const express::DefinedType* outer : type->selects) {
      defined_types[outer->index].has_nested_rules = true;
    }
  }
}

}  // namespace stepdb::rules
