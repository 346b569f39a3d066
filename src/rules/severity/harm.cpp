#include "rules/severity/harm.hpp"

#include <algorithm>
#include <cmath>

#include "express/syntax.hpp"
#include "mapping/fit/value_fit.hpp"
#include "rules/checks/domain.hpp"
#include "stepdb/codes.hpp"

namespace stepdb::rules {
namespace {

std::string_view owner_in(std::string_view rule) {
  return rule.substr(0, rule.find('.'));
}

/// The value that a finding of the kind `attribute` is about. A derived attribute has none.
std::optional<std::size_t> slot_named(const mapping::InstanceType& type, std::string_view rule) {
  const std::string_view owner = owner_in(rule);
  const std::string_view name = rule.substr(std::min(owner.size() + 1, rule.size()));
  for (std::size_t place = 0; place < type.slots.size(); ++place) {
    const mapping::Slot& slot = type.slots[place];
    if (slot.entity_name == owner && slot.attribute_name == name) return place;
    for (const express::Attribute* each : slot.redeclarations) {
      if (each->kind == express::AttributeKind::explicit_ && each->owner->name == owner &&
          each->name == name)
        return place;
    }
  }
  return std::nullopt;
}

/// Constants and the values of other files are kept as written too, but can be read.
bool is_unreadable(const part21::Value& value) {
  if (value.is(part21::ValueKind::typed)) return is_unreadable(value.inner());
  if (value.is(part21::ValueKind::list)) return std::ranges::any_of(value.items(), is_unreadable);
  return value.is(part21::ValueKind::verbatim) && !value.text().starts_with('#') &&
         !value.text().starts_with('@');
}

bool selects_a_number(const express::Type& type) {
  return type.kind == express::TypeKind::select &&
         std::ranges::any_of(type.defined->selected_types, [](const express::DefinedType* each) {
           return has_form_of(part21::Value::of_real(0), express::underlying(*each->type));
         });
}

bool has_allowed_size(const part21::Value& list, const express::Type& type) {
  const std::optional<std::int64_t> lower = type.lower.constant;
  const std::optional<std::int64_t> upper = type.upper.constant;
  if (type.lower.expression != nullptr || type.upper.expression != nullptr) return false;
  const std::int64_t size = std::ssize(list.items());
  if (type.kind == express::TypeKind::array) return false;
  return size >= lower.value_or(0) && size <= upper.value_or(size);
}

/// Whether a value says what its type needs, however it is spelt: 1 for 1., a number with or
/// without its type's name, a member twice in a set.
bool reads_as_meant(const mapping::Population& population, const part21::Value& value,
                    const express::Type& declared) {
  const express::Type& type = express::underlying(declared);
  switch (value.kind()) {
    case part21::ValueKind::typed:
      return type.kind != express::TypeKind::select &&
             reads_as_meant(population, value.inner(), declared);
    case part21::ValueKind::real:
      if (type.kind == express::TypeKind::integer) return std::trunc(value.real()) == value.real();
      [[fallthrough]];
    case part21::ValueKind::integer:
      return has_form_of(value, type) || selects_a_number(type);
    case part21::ValueKind::reference:
      return value.is_resolved() && holds(declared, *population.instances[value.target()].type);
    case part21::ValueKind::list:
      return express::is_aggregate(type.kind) && !type.has_unique_elements &&
             has_allowed_size(value, type) &&
             std::ranges::all_of(value.items(), [&](const part21::Value& item) {
               return reads_as_meant(population, item, *type.element);
             });
    default:
      return false;
  }
}

/// What a kind of representation narrows its items to is like its rules: see harms_by_rule().
bool reads_as_meant(const mapping::Population& population, const part21::Value& value,
                    const mapping::Slot& slot, Sort sort) {
  const auto suits = [&](const express::Attribute* attribute) {
    return reads_as_meant(population, value, *attribute->type);
  };
  const bool are_items = sort == Sort::record && value.is(part21::ValueKind::list);
  return slot.attribute != nullptr && suits(slot.attribute) &&
         (are_items || std::ranges::all_of(slot.redeclarations, suits));
}

}  // namespace

Severity Harm::severity_of(const Finding& finding, std::span<const Index> subjects) const {
  if (finding.kind == FindingKind::shape && !subjects.empty() &&
      stakes_.of(subjects.front()) != Stake::product) {
    return std::min(finding.severity, Severity::warning);
  }
  if (!is_about_conformance(finding.kind)) return finding.severity;

  bool is_error = false;
  if (finding.kind == FindingKind::global) {
    is_error = harms_globally(finding, subjects);
  } else if (!subjects.empty()) {
    is_error = harms(finding, subjects.front());
  } else if (finding.rule == codes::unreadable_value && finding.line == 0) {
    // It counts those that were too many to list, which may stand anywhere.
    for (Index each = 0; each < population_.instances.size() && !is_error; ++each) {
      is_error = has_unreadable_value(each);
    }
  }
  return is_error ? Severity::error : Severity::warning;
}

bool Harm::is_about_lost_value(const Finding& finding, std::span<const Index> subjects) const {
  if (finding.kind != FindingKind::attribute || subjects.empty()) return false;
  const mapping::Instance& instance = population_.instances[subjects.front()];
  const auto slot = slot_named(*instance.type, finding.rule);
  return slot && (mapping::dangling_reference_in(instance.values()[*slot]) ||
                  is_unreadable(instance.values()[*slot]));
}

bool Harm::harms(const Finding& finding, Index instance) const {
  // Reading repairs every other lapse in the one way that makes sense.
  if (finding.kind == FindingKind::syntax || finding.kind == FindingKind::header)
    return finding.rule == codes::unreadable_value && has_unreadable_value(instance);
  if (stakes_.of(instance) == Stake::statement)
    return is_about_lost_value(finding, std::span(&instance, 1));
  if (stakes_.of(instance) == Stake::none) return false;
  switch (finding.kind) {
    case FindingKind::entity:
      return harms_by_form(finding, instance);
    case FindingKind::attribute:
      return harms_by_attribute(finding, instance);
    case FindingKind::where:
      return harms_by_rule(finding, instance);
    default:
      // How many users an instance has, or who else has its name, changes nothing in it.
      return !stakes_.knows_family();
  }
}

bool Harm::harms_by_attribute(const Finding& finding, Index instance) const {
  const mapping::Instance& record = population_.instances[instance];
  if (const auto slot = slot_named(*record.type, finding.rule)) {
    return stakes_.bears(instance, *slot) &&
           !reads_as_meant(population_, record.values()[*slot], record.type->slots[*slot],
                           stakes_.sort_of(instance));
  }
  if (owner_in(finding.rule) != finding.rule) return harms_by_rule(finding, instance);
  // With too many or too few values, none is sure to stand in its place.
  const express::Entity* entity = population_.schema().find_entity(finding.rule);
  if (entity == nullptr) return true;
  const auto has_bearing_attribute = [&](const express::Entity* each) {
    return std::ranges::any_of(each->attributes, [&](const express::Attribute* attribute) {
      return attribute->kind == express::AttributeKind::explicit_ &&
             stakes_.bears(instance, *attribute);
    });
  };
  return record.type->is_complex ? has_bearing_attribute(entity)
                                 : std::ranges::any_of(entity->lineage, has_bearing_attribute);
}

bool Harm::harms_by_form(const Finding& finding, Index instance) const {
  if (owner_in(finding.rule) != finding.rule) return stakes_.sort_of(instance) != Sort::record;
  const express::Entity* entity = population_.schema().find_entity(finding.rule);
  if (entity == nullptr) return true;
  // A partial record is missing or stands twice, which matters if it has something to say.
  return std::ranges::any_of(entity->attributes, [&](const express::Attribute* attribute) {
    return attribute->kind == express::AttributeKind::explicit_ &&
           attribute->original == attribute && stakes_.bears(instance, *attribute);
  });
}

/// The rules of products and representations say what goes with what, and which kinds of items a
/// kind of representation may list. A receiver reads each item for what it is.
bool Harm::harms_by_rule(const Finding& finding, Index instance) const {
  const express::DefinedType* type = population_.schema().find_type(owner_in(finding.rule));
  if (type != nullptr && express::underlying(*type->type).kind == express::TypeKind::string)
    return false;
  return stakes_.sort_of(instance) != Sort::record;
}

bool Harm::harms_globally(const Finding& finding, std::span<const Index> offenders) const {
  if (!stakes_.knows_family()) return true;
  const auto is_used_item = [&](Index each) {
    return stakes_.of(each) == Stake::product && stakes_.sort_of(each) == Sort::item;
  };
  if (finding.outcome == Outcome::violated) return std::ranges::any_of(offenders, is_used_item);

  // Any instance that the rule is for might have been an offender.
  const auto& rules = population_.schema().global_rules();
  const auto rule = std::ranges::find(rules, owner_in(finding.rule), &express::Algorithm::name);
  if (rule == rules.end()) return true;
  for (Index each = 0; each < population_.instances.size(); ++each) {
    const auto is_of = [&](const express::Entity* entity) {
      return population_.instances[each].type->is_a(*entity);
    };
    if (is_used_item(each) && std::ranges::any_of((*rule)->extents, is_of)) return true;
  }
  return false;
}

bool Harm::needs_value(Index instance, std::size_t slot) const {
  if (stakes_.of(instance) == Stake::product) return stakes_.bears(instance, slot);
  const express::Attribute* attribute = population_.instances[instance].type->slots[slot].attribute;
  return stakes_.of(instance) == Stake::statement &&
         (attribute == nullptr ||
          express::underlying(*attribute->type).kind != express::TypeKind::string);
}

bool Harm::has_unreadable_value(Index instance) const {
  const std::span<const part21::Value> values = population_.instances[instance].values();
  for (std::size_t slot = 0; slot < values.size(); ++slot) {
    if (needs_value(instance, slot) && is_unreadable(values[slot])) return true;
  }
  return false;
}

}  // namespace stepdb::rules
