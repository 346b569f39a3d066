#include "rules/checks/value_checker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "part21/writer.hpp"
#include "rules/checks/domain.hpp"
#include "rules/checks/repetition.hpp"
#include "rules/validation/rule_names.hpp"

namespace stepdb::rules {
namespace {

using express::DefinedType;
using express::Type;
using express::TypeKind;
using part21::Value;
using part21::ValueKind;

std::string short_text(const Value& value) {
  std::string text;
  part21::write_value(text, value);
  return abbreviated(text, 60);
}

/// Only the built-in core leaves a select open: a published schema has all its extensions.
bool may_hold_more(const express::Schema& schema, const Type& type) {
  const Type& base = express::underlying(type);
  return schema.is_partial() && base.kind == TypeKind::select && base.defined->is_open;
}

}  // namespace

ValueChecker::ValueChecker(const mapping::Population& population, const Plan& plan,
                           Evaluator& evaluator, Tally& tally)
    : population_(population), plan_(plan), evaluator_(evaluator), tally_(tally) {}

template <typename Describe>
void ValueChecker::note(Outcome outcome, Describe describe) {
  if (!fault_ || rank_of(outcome) < rank_of(fault_->outcome)) {
    fault_ = {outcome, describe()};
  } else if (outcome == fault_->outcome) {
    ++fault_->count;
  }
}

void ValueChecker::check(Index index) {
  index_ = index;
  reported_.clear();
  const mapping::Instance& instance = population_.instances[index];
  for (std::size_t i = 0; i < instance.type->slots.size(); ++i) {
    const mapping::Slot& slot = instance.type->slots[i];
    const Value& value = instance.values()[i];
    if (slot.attribute == nullptr || slot.is_derived) continue;
    // A redeclaration only narrows a type, so it would repeat the fault of a wider one.
    bool fits = check_attribute(*slot.attribute, value);
    for (const express::Attribute* narrower : slot.redeclarations) {
      fits = fits && check_attribute(*narrower, value);
    }
  }
}

bool ValueChecker::check_attribute(const express::Attribute& attribute, const Value& value) {
  attribute_ = &attribute;
  check_value(value, *attribute.type);
  if (!fault_) return true;
  Fault fault = std::move(*fault_);
  fault_.reset();
  if (fault.count > 1) fault.message += fmt::format(" (and {} more)", fault.count - 1);
  const std::string name = rule_name(attribute);
  tally_.add({FindingKind::attribute, name, &population_.instances[index_]}, fault.outcome,
             name + ' ' + fault.message);
  return fault.outcome != Outcome::violated;
}

void ValueChecker::check_value(const Value& value, const Type& type) {
  if (value.is(ValueKind::typed)) return check_typed(value, type);
  const Type& base = express::underlying(type);
  if (!has_form_of(value, base)) return;  // check_fit() has said so.
  if (value.is(ValueKind::reference)) {
    // check_fit() has also reported a reference in a select that holds no entity.
    const bool holds_no_entity =
        base.kind == TypeKind::select && base.defined->selected_entities.empty();
    if (holds_no_entity && !may_hold_more(population_.schema(), type)) return;
    if (!check_reference(value, type)) return;
  } else if (value.is(ValueKind::list)) {
    check_aggregate(value, base);
  } else if (base.width.constant || base.width.expression != nullptr) {
    if (value.is(ValueKind::string)) check_size(width_of(value), "character", base);
    if (value.is(ValueKind::binary)) check_size(width_of(value), "bit", base);
  }
  check_rules(value, type);
}

void ValueChecker::check_typed(const Value& value, const Type& type) {
  const DefinedType* written = population_.schema().find_type(value.type_name());
  if (written == nullptr) return;
  const Type written_type{.kind = TypeKind::defined, .defined = written};
  if (express::underlying(type).kind == TypeKind::select) {
    const bool is_held = holds(type, *written);
    // A type that the select does not list is check_fit()'s finding, whatever value it has.
    if (is_held || may_hold_more(population_.schema(), type))
      check_value(value.inner(), written_type);
    if (is_held) check_rules(value, type);
    return;
  }
  // A select that is redeclared as one of its members still has a type's name around its value.
  const bool is_narrowed = attribute_->original != attribute_ && type.kind == TypeKind::defined;
  if (!is_narrowed || holds(type, *written) || holds(written_type, *type.defined)) {
    return check_value(value.inner(), type);
  }
  if (!has_form_of(value.inner(), express::underlying(type))) return;  // check_fit() has said so.
  note(Outcome::violated, [&] {
    return fmt::format("has {}, where {} is expected", short_text(value), type.defined->name);
  });
}

bool ValueChecker::check_reference(const Value& value, const Type& type) {
  const mapping::InstanceType& target = *population_.instances[value.target()].type;
  if (holds(type, target)) return true;
  const bool is_certain = target.is_known() && !may_hold_more(population_.schema(), type);
  note(is_certain ? Outcome::violated : Outcome::unknown, [&] {
    return fmt::format("has #{} ({}), where {} is expected", value.number(), target.name,
                       express::to_string(type));
  });
  return false;
}

void ValueChecker::check_aggregate(const Value& value, const Type& type) {
  check_size(std::ssize(value.items()), "element", type);
  if (type.kind == TypeKind::set || type.has_unique_elements) {
    if (const Value* repeated =
            first_repetition(population_.schema(), value.items(), *type.element)) {
      note(Outcome::violated,
           [&] { return fmt::format("has {} more than once", short_text(*repeated)); });
    }
  }
  for (const Value& element : value.items()) check_value(element, *type.element);
}

void ValueChecker::check_size(std::int64_t size, std::string_view unit, const Type& type) {
  const Result<Range> range = range_of(type, evaluator_, index_);
  if (!range.failure.empty()) {
    note(Outcome::not_evaluated,
         [&] { return "has a bound that was not evaluated: " + range.failure; });
  } else if (!range.value.contains(size)) {
    note(Outcome::violated, [&] {
      return fmt::format("has {}, but must have {}", counted(size, unit), range.value.describe());
    });
  }
}

void ValueChecker::check_rules(const Value& value, const Type& type) {
  if (type.kind != TypeKind::defined) return;
  apply_rules({*type.defined, value});
  if (plan_.defined_types[type.defined->index].has_nested_rules) {
    check_nested_rules(value, *express::underlying(type).defined);
  }
}

/// A select holds what any of its members holds, so a nested select's rules count against a value
/// only if every way from `select` to the value's own type leads through one that it breaks.
void ValueChecker::check_nested_rules(const Value& value, const DefinedType& select) {
  const auto leads_to_value = [&](const Type& member) {
    if (value.is(ValueKind::reference)) {
      return holds(member, *population_.instances[value.target()].type);
    }
    return holds(member, *population_.schema().find_type(value.type_name()));
  };
  const auto is_barrier = [&](const DefinedType& nested) {
    const std::vector<NamedRule>& rules = plan_.defined_types[nested.index].rules;
    return std::any_of(rules.begin(), rules.end(), [&](const NamedRule& each) {
      const Truth truth = evaluator_.check(*each.rule, {nested, value}).truth;
      return truth == Truth::false_ || truth == Truth::not_evaluated;
    });
  };
  std::vector<const DefinedType*> pending = {&select};
  std::set<const DefinedType*> seen;
  std::vector<const DefinedType*> barriers;
  while (!pending.empty()) {
    const DefinedType& reached = *pending.back();
    pending.pop_back();
    for (const Type* member : reached.members) {
      if (!leads_to_value(*member)) continue;
      const Type& base = express::underlying(*member);
      if (base.kind != TypeKind::select) return;
      if (!seen.insert(member->defined).second) continue;
      if (is_barrier(*member->defined)) {
        barriers.push_back(member->defined);
      } else {
        pending.push_back(base.defined);
      }
    }
  }
  for (const DefinedType* barrier : barriers) apply_rules({*barrier, value});
}

void ValueChecker::apply_rules(const TypedValue& self) {
  for (const NamedRule& each : plan_.defined_types[self.type.index].rules) {
    const Verdict verdict = evaluator_.check(*each.rule, self);
    if (verdict.truth != Truth::true_) {
      const std::pair result(each.rule, verdict.truth);
      if (std::find(reported_.begin(), reported_.end(), result) != reported_.end()) continue;
      reported_.push_back(result);
    }
    tally_.add({FindingKind::where, each.name, &population_.instances[index_]}, verdict, [&] {
      return fmt::format("{} in {} is not a valid {}{}", short_text(self.value),
                         rule_name(*attribute_), self.type.name,
                         describe_observations(evaluator_.explain(*each.rule, self)));
    });
  }
}

}  // namespace stepdb::rules
