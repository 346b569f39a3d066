#include "mapping/fit/fit.hpp"

#include "mapping/fit/value_fit.hpp"

namespace stepdb::mapping {
namespace {

using express::Attribute;
using part21::Value;
using part21::ValueKind;

void add(std::vector<Finding>& findings, const Instance& instance, FindingKind kind,
         std::string rule, std::string message) {
  findings.push_back({std::move(rule), kind, instance.number, instance.line, std::move(message)});
}

/// AP214 derives the dimensions of a converted unit, and the other protocols state them. EXPRESS
/// cannot say "either", so the core declares them and this lets the `*` pass.
bool is_derived_by_ap214(const express::Schema& schema, const InstanceType& type,
                         const Slot& slot) {
  if (!schema.is_partial() || slot.attribute_name != "dimensions") return false;
  const express::Entity* converted = schema.find_entity("conversion_based_unit");
  return converted != nullptr && type.is_a(*converted);
}

std::optional<std::string> slot_misfit(const express::Schema& schema, const InstanceType& type,
                                       const Slot& slot, const Value& value) {
  if (slot.attribute == nullptr) return dangling_reference_in(value);
  if (value.is(ValueKind::derived)) {
    // A partial that the schema lacks may be the one that derives it.
    if (slot.is_derived || !type.is_known()) return std::nullopt;
    if (is_derived_by_ap214(schema, type, slot)) return std::nullopt;
    return "is *, but is not derived";
  }
  if (slot.is_derived) return "is derived, so it must be written as *";
  if (value.is(ValueKind::unset)) {
    if (slot.is_optional) return std::nullopt;
    return "is $, but is not OPTIONAL";
  }
  if (auto misfit = value_misfit(schema, value, *slot.attribute->type, Declaration::first)) {
    return misfit;
  }
  for (const Attribute* narrower : slot.redeclarations) {
    if (auto misfit = value_misfit(schema, value, *narrower->type, Declaration::narrowing)) {
      return misfit;
    }
  }
  return std::nullopt;
}

}  // namespace

void check_fit(const express::Schema& schema, const Instance& instance,
               std::vector<Finding>& findings) {
  const InstanceType& type = *instance.type;
  for (const FormFault& fault : type.faults) {
    add(findings, instance, fault.kind, fault.rule, fault.message);
  }
  for (std::size_t i = 0; i < type.slots.size(); ++i) {
    const Slot& slot = type.slots[i];
    if (const auto misfit = slot_misfit(schema, type, slot, instance.values()[i])) {
      const std::string role = slot.entity_name + '.' + slot.attribute_name;
      add(findings, instance, FindingKind::attribute, role, role + ' ' + *misfit);
    }
  }
}

}  // namespace stepdb::mapping
