#include "rules/validation/rule_names.hpp"

#include <set>

#include "express/syntax.hpp"
#include "rules/checks/informal.hpp"

namespace stepdb::rules {
namespace {

using Entries = std::vector<Demand>;

template <typename Rules>
void add_entries(Entries& entries, const std::string& owner, FindingKind kind, const Rules& rules) {
  for (const auto& rule : rules)
    entries.push_back({rule_name(owner, rule.label), kind, rule.source});
}

void add_entries(Entries& entries, const express::Entity& entity) {
  for (const express::Attribute* attribute : entity.attributes) {
    const bool is_inverse = attribute->kind == express::AttributeKind::inverse;
    entries.push_back({rule_name(*attribute),
                       is_inverse ? FindingKind::inverse : FindingKind::attribute,
                       attribute->source});
  }
  add_entries(entries, entity.name, FindingKind::where, entity.where_rules);
  add_entries(entries, entity.name, FindingKind::unique, entity.unique_rules);
  using namespace constraint_label;
  for (const std::string_view label : {abstract, one_of, and_, total_over, unrelated}) {
    entries.push_back({rule_name(entity.name, label), FindingKind::entity});
  }
}

void add_entries(Entries& entries, const express::DefinedType& type) {
  add_entries(entries, type.name, FindingKind::where, type.where_rules);
}

void add_entries(Entries& entries, const express::Algorithm& rule) {
  add_entries(entries, rule.name, FindingKind::global, rule.where_rules);
}

}  // namespace

std::string rule_name(std::string_view owner, std::string_view label) {
  return std::string(owner).append(1, '.').append(label);
}

std::string rule_name(const express::Attribute& attribute) {
  return rule_name(attribute.owner->name, attribute.name);
}

std::vector<Demand> demands_of(const express::Schema& schema) {
  Entries entries = informal_propositions_of(schema);
  for (const express::Entity* entity : schema.entities()) add_entries(entries, *entity);
  for (const express::DefinedType* type : schema.types()) add_entries(entries, *type);
  for (const express::Algorithm* rule : schema.global_rules()) add_entries(entries, *rule);
  return entries;
}

std::map<std::string, std::string> rule_texts(const express::Schema& schema,
                                              std::span<const Finding> findings) {
  std::map<std::string_view, FindingKind> kinds;
  for (const Finding& finding : findings) kinds.try_emplace(finding.rule, finding.kind);
  std::set<std::string_view> owners;
  for (const auto& [rule, kind] : kinds) owners.insert(rule.substr(0, rule.find('.')));

  Entries entries;
  for (const std::string_view owner : owners) {
    if (const express::Entity* entity = schema.find_entity(owner)) add_entries(entries, *entity);
    if (const express::DefinedType* type = schema.find_type(owner)) add_entries(entries, *type);
  }
  for (const express::Algorithm* rule : schema.global_rules()) {
    if (owners.contains(rule->name)) add_entries(entries, *rule);
  }
  std::map<std::string, std::string> texts;
  for (Demand& entry : entries) {
    const auto wanted = kinds.find(entry.name);
    if (wanted == kinds.end() || wanted->second != entry.kind || entry.source.empty()) continue;
    if (entry.source.ends_with(';')) entry.source.remove_suffix(1);
    texts.try_emplace(entry.name, express::one_line(entry.source));
  }
  return texts;
}

}  // namespace stepdb::rules
