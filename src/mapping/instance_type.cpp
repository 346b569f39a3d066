#include "mapping/instance_type.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "mapping/layout.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::mapping {
namespace {

using express::Attribute;
using express::AttributeKind;
using express::Entity;

std::size_t hash_of(const part21::Record& record) {
  std::size_t hash = 0;
  for (const part21::Partial& partial : record.partials) {
    hash = hash * 31 + std::hash<std::string_view>()(partial.name) + partial.value_count;
  }
  return hash;
}

std::string form_of(const part21::Record& record) {
  std::vector<std::string> partials;
  for (const part21::Partial& partial : record.partials) {
    partials.push_back(fmt::format("{}/{}", partial.name, partial.value_count));
  }
  return record.is_complex ? '(' + join(partials, " ") + ')' : join(partials, " ");
}

/// Gives each of a partial's values the next attribute that the partial should have.
void add_slots(InstanceType& type, const part21::Partial& partial,
               const std::vector<const Attribute*>& expected) {
  for (std::size_t i = 0; i < partial.value_count; ++i) {
    const bool has_attribute = i < expected.size() && !type.slot_of(*expected[i]);
    Slot& slot = type.slots.emplace_back();
    if (has_attribute) {
      slot.attribute = expected[i];
      type.slot_by_attribute.emplace(expected[i], type.slots.size() - 1);
      slot.is_optional = expected[i]->is_optional;
      slot.entity_name = expected[i]->owner->name;
      slot.attribute_name = expected[i]->name;
    } else {
      slot.entity_name = to_lower(partial.name);
      slot.attribute_name = std::to_string(type.slots.size());
    }
  }
}

void add_partial(InstanceType& type, const part21::Partial& partial,
                 const express::Schema& schema) {
  const Entity* entity = schema.find_entity(partial.name);
  if (entity == nullptr) {
    type.unknown_names.push_back(to_lower(partial.name));
    add_slots(type, partial, {});
    return;
  }
  for (const Entity* ancestor : entity->lineage) {
    if (!type.is_a(*ancestor)) type.entities.push_back(ancestor);
    type.membership[ancestor->index] = true;
  }
  add_slots(type, partial, type.is_complex ? own_attributes(*entity) : record_attributes(*entity));
}

void add_redeclarations(InstanceType& type) {
  for (const Entity* entity : type.entities) {
    for (const Attribute* attribute : entity->attributes) {
      const auto place = type.slot_of(*attribute);
      if (attribute->original == attribute || !place) continue;
      Slot& slot = type.slots[*place];
      slot.redeclarations.push_back(attribute);
      slot.is_derived = slot.is_derived || attribute->kind == AttributeKind::derived;
      slot.is_optional = slot.is_optional && attribute->is_optional;
    }
  }
}

void name_by_leaves(InstanceType& type) {
  std::vector<std::string> names = type.unknown_names;
  std::set<const Entity*> supertypes;
  for (const Entity* entity : type.entities) {
    supertypes.insert(entity->supertypes.begin(), entity->supertypes.end());
  }
  for (const Entity* entity : type.entities) {
    if (!supertypes.contains(entity)) {
      type.leaves.push_back(entity);
      names.push_back(entity->name);
    }
  }
  std::sort(names.begin(), names.end());
  type.name = join(names, "+");
}

std::string count_message(const part21::Partial& partial,
                          const std::vector<const Attribute*>& expected) {
  std::vector<std::string> names;
  names.reserve(expected.size());
  for (const Attribute* attribute : expected) names.push_back(attribute->name);
  return fmt::format("{} has {}, but takes {} ({})", partial.name,
                     counted(partial.value_count, "value"), expected.size(), join(names, ", "));
}

/// A name that RecordReader has qualified is unknown to its own section's schema.
std::string unknown_message(const express::Schema& schema, std::string_view name) {
  const std::size_t gap = name.find("__");
  const express::Scope* scope =
      gap != std::string_view::npos && schema.find_scope(express::data_sections_schema) != nullptr
          ? schema.find_scope(name.substr(0, gap))
          : nullptr;
  return fmt::format("{} is not an entity of {}", scope != nullptr ? name.substr(gap + 2) : name,
                     scope != nullptr ? scope->name : schema.name());
}

std::vector<FormFault> form_faults(const express::Schema& schema, const InstanceType& type) {
  std::vector<FormFault> faults;
  std::set<const Entity*> written;
  for (const part21::Partial& partial : type.partials) {
    const std::string name = to_lower(partial.name);
    const Entity* entity = schema.find_entity(partial.name);
    if (name.starts_with('!')) {
      faults.push_back(
          {name, FindingKind::entity, fmt::format("{} is a user-defined entity", partial.name)});
    } else if (entity == nullptr && !schema.is_partial()) {
      faults.push_back({name, FindingKind::entity, unknown_message(schema, partial.name)});
    }
    if (entity == nullptr) continue;
    if (!written.insert(entity).second) {
      faults.push_back({name, FindingKind::entity,
                        fmt::format("{} occurs twice in one complex record", partial.name)});
    }
    const auto expected = type.is_complex ? own_attributes(*entity) : record_attributes(*entity);
    if (expected.size() != partial.value_count) {
      faults.push_back({entity->name, FindingKind::attribute, count_message(partial, expected)});
    }
  }
  if (!type.is_complex) return faults;
  for (const Entity* entity : type.entities) {
    if (!written.contains(entity)) {
      faults.push_back(
          {entity->name, FindingKind::entity,
           fmt::format("the complex record lacks its supertype {}", to_upper(entity->name))});
    }
  }
  return faults;
}

}  // namespace

std::optional<std::size_t> InstanceType::slot_of(const Attribute& attribute) const {
  constexpr std::size_t most_searched = 32;
  if (slots.size() > most_searched) {
    const auto found = slot_by_attribute.find(attribute.original);
    return found != slot_by_attribute.end() ? std::optional(found->second) : std::nullopt;
  }
  for (std::size_t i = 0; i < slots.size(); ++i) {
    if (slots[i].attribute == attribute.original) return i;
  }
  return std::nullopt;
}

TypeTable::TypeTable(std::shared_ptr<const express::Schema> schema) : schema_(std::move(schema)) {}

const InstanceType& TypeTable::type_of(const part21::Record& record) {
  const std::size_t hash = hash_of(record);
  for (auto entry = by_hash_.find(hash); entry != by_hash_.end() && entry->first == hash; ++entry) {
    const InstanceType& known = *entry->second;
    if (known.is_complex == record.is_complex &&
        std::equal(known.partials.begin(), known.partials.end(), record.partials.begin(),
                   record.partials.end())) {
      return known;
    }
  }

  InstanceType& type = types_.emplace_back();
  type.index = static_cast<std::uint32_t>(types_.size() - 1);
  type.form = form_of(record);
  type.is_complex = record.is_complex;
  type.membership.resize(schema_->entities().size());
  for (const part21::Partial& partial : record.partials) {
    type.partials.push_back({names_.copy(partial.name), partial.value_count});
    add_partial(type, partial, *schema_);
  }
  add_redeclarations(type);
  name_by_leaves(type);
  type.faults = form_faults(*schema_, type);
  by_hash_.emplace(hash, &type);
  return type;
}

const InstanceType& TypeTable::type_of_form(std::string_view form) {
  part21::Record record;
  record.is_complex = form.starts_with('(') && form.ends_with(')');
  std::vector<part21::Partial> partials;
  for (const auto partial :
       split(record.is_complex ? form.substr(1, form.size() - 2) : form, ' ')) {
    const std::size_t slash = partial.rfind('/');
    const auto count = parse_unsigned(partial.substr(slash + 1));
    if (slash == std::string_view::npos || !count || *count >= part21::external) {
      throw Error(Failure::refused, codes::damaged,
                  fmt::format("'{}' is not a record's form", form));
    }
    partials.push_back({partial.substr(0, slash), static_cast<std::uint32_t>(*count)});
  }
  record.partials = partials;
  return type_of(record);
}

}  // namespace stepdb::mapping
