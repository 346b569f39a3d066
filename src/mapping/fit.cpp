#include "mapping/fit.hpp"

#include "mapping/value_fit.hpp"

namespace stepdb::mapping {
namespace {

using express::Attribute;
using part21::Value;
using part21::ValueKind;

void add(std::vector<Finding>& findings, const Instance& instance, FindingKind kind,
         std::string rule, std::string message) {
  findings.push_back({std::move(rule), kind, instance.number, instance.line, std::move(message)});
}

std::optional<std::string> slot_misfit(const express::Schema& schema, const Slot& slot,
                                       const Value& value, bool is_wholly_known) {
  if (slot.attribute == nullptr) return dangling_reference_in(value);
  if (value.is(ValueKind::derived)) {
    // A part that the schema lacks may be the one that derives it.
    if (slot.is_derived || !is_wholly_known) return std::nullopt;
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
    if (const auto misfit = slot_misfit(schema, slot, instance.values()[i], type.is_known())) {
      const std::string role = slot.entity_name + '.' + slot.attribute_name;
      add(findings, instance, FindingKind::attribute, role, role + ' ' + *misfit);
    }
  }
}

}  // namespace stepdb::mapping
