#include "rules/checks/derived.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "rules/interpreter/analysis.hpp"
#include "rules/validation/rule_names.hpp"

namespace stepdb::rules {
namespace {

using express::ExpressionKind;
using express::TypeKind;

/// The defined types that a value of `type`, or a part of one, can have.
std::vector<const express::DefinedType*> defined_types_in(const express::Type& type) {
  std::vector<const express::DefinedType*> found;
  std::set<const express::DefinedType*> seen;
  for (std::vector pending = {&type}; !pending.empty();) {
    const express::Type& reached = *pending.back();
    pending.pop_back();
    if (reached.element != nullptr) pending.push_back(reached.element);
    if (reached.kind != TypeKind::defined || !seen.insert(reached.defined).second) continue;
    found.push_back(reached.defined);
    pending.push_back(reached.defined->type);
    pending.insert(pending.end(), reached.defined->members.begin(), reached.defined->members.end());
  }
  return found;
}

/// Whether a function can only give as many elements as a LIST, SET or BAG allows: any number will
/// do, or each RETURN lists them one by one.
bool returns_allowed_size(const express::Algorithm& function, const express::Type& type) {
  if (type.lower.expression != nullptr || type.upper.expression != nullptr) return false;
  if (type.lower.constant == 0 && !type.upper.constant) return true;
  const auto is_repetition = [](const auto* each) {
    return each->kind == ExpressionKind::repetition;
  };
  return type.kind != TypeKind::set &&
         !has_statement(function.body, [&](const express::Statement& statement) {
           if (statement.kind != express::StatementKind::return_) return false;
           if (statement.value == nullptr) return true;
           const express::Expression& value = *statement.value;
           if (value.kind == ExpressionKind::indeterminate) return false;
           const std::int64_t size = std::ssize(value.operands);
           return value.kind != ExpressionKind::aggregate ||
                  std::ranges::any_of(value.operands, is_repetition) ||
                  size < type.lower.constant.value_or(0) ||
                  size > type.upper.constant.value_or(size);
         });
}

/// Whether the value is just that of another attribute of the same type, which is checked where it
/// stands. A fault in it then gives one finding and not two.
bool is_copy(const express::Attribute& attribute) {
  const express::Expression* derivation = attribute.derivation.expression;
  if (derivation == nullptr || derivation->kind != ExpressionKind::attribute) return false;
  const express::Attribute* source = derivation->attribute;
  if (source == nullptr || source->kind != express::AttributeKind::explicit_) return false;
  const express::Type& type = *attribute.type;
  return (type.entity != nullptr || type.defined != nullptr) &&
         source->type->entity == type.entity && source->type->defined == type.defined;
}

/// Whether the value comes from a function that is declared to give a list of just the attribute's
/// instances, and gives a number that is allowed. The function is then taken at its word, which
/// spares computing the axes of every placement: that would take longer than all of its rules.
bool is_assured(const express::Attribute& attribute) {
  const express::Expression* derivation = attribute.derivation.expression;
  if (derivation == nullptr || derivation->kind != ExpressionKind::call) return false;
  const express::Algorithm& function = *derivation->algorithm;
  if (function.result == nullptr) return false;
  const express::Type& wanted = express::underlying(*attribute.type);
  const express::Type& given = express::underlying(*function.result);
  if (wanted.element == nullptr || wanted.kind == TypeKind::array || wanted.has_unique_elements ||
      given.kind != wanted.kind) {
    return false;
  }
  const express::Type& element = express::underlying(*wanted.element);
  const bool holds_instances =
      element.kind == TypeKind::entity ||
      (element.kind == TypeKind::select && element.defined->selected_types.empty());
  return holds_instances && wanted.element->entity == given.element->entity &&
         wanted.element->defined == given.element->defined &&
         returns_allowed_size(function, wanted);
}

}  // namespace

DerivedCheck::DerivedCheck(const express::Attribute& attribute, const Selection& selection)
    : attribute_(attribute),
      name_(rule_name(attribute)),
      is_selected_(selection.includes(FindingKind::attribute, name_)) {
  std::vector<const express::Expression*> conditions;
  for (const express::DefinedType* type : defined_types_in(*attribute.type)) {
    for (NamedRule& each :
         selected_rules(selection, FindingKind::where, type->name, type->where_rules)) {
      conditions.push_back(each.rule->condition.expression);
      type_rules_.push_back({type, std::move(each.name), &add_demand({conditions.back()})});
    }
  }
  with_all_rules_ = &add_demand(std::move(conditions));
  with_no_rule_ = &add_demand({});
  is_needed_ =
      !is_copy(attribute) && (!type_rules_.empty() || (is_selected_ && !is_assured(attribute)));
}

const express::WhereRule& DerivedCheck::add_demand(
    std::vector<const express::Expression*> conditions) {
  Demand& demand = demands_.emplace_back();
  demand.conditions = std::move(conditions);
  demand.expression.kind = ExpressionKind::conformance;
  demand.expression.attribute = &attribute_;
  demand.expression.operands = demand.conditions;
  demand.rule.condition.expression = &demand.expression;
  return demand.rule;
}

void DerivedCheck::run(Evaluator& evaluator, const mapping::Instance& instance, Index index,
                       Tally& tally) const {
  // Nearly every value passes, and then one evaluation is enough.
  const Verdict whole = evaluator.check(*with_all_rules_, index);
  if (whole.truth == Truth::true_) return;
  const auto report = [&](const Verdict& verdict) {
    const Subject subject{FindingKind::attribute, name_, &instance};
    if (verdict.truth == Truth::not_evaluated) {
      return tally.add(subject, Outcome::not_evaluated, "not evaluated: " + verdict.failure);
    }
    tally.add(
        subject, verdict.truth == Truth::false_ ? Outcome::violated : Outcome::unknown,
        fmt::format("{} is derived as {}, where {} is expected", name_,
                    evaluator.describe(attribute_, index), express::to_string(*attribute_.type)));
  };
  const Verdict form = type_rules_.empty() ? whole : evaluator.check(*with_no_rule_, index);
  if (form.truth != Truth::true_) report(form);
  if (form.truth == Truth::false_ || (form.truth == Truth::not_evaluated && is_selected_)) return;

  bool is_explained = form.truth == whole.truth;
  for (const TypeRule& each : type_rules_) {
    const Verdict verdict = evaluator.check(*each.demand, index);
    if (verdict.truth == Truth::unknown && form.truth == Truth::unknown) continue;
    is_explained = is_explained || verdict.truth == whole.truth;
    tally.add({FindingKind::where, each.name, &instance}, verdict, [&] {
      return fmt::format("{} is derived as {}, which {} a valid {}", name_,
                         evaluator.describe(attribute_, index),
                         express::underlying(*attribute_.type).element ==
                                 express::underlying(*each.type->type).element
                             ? "is not"
                             : "has an element that is not",
                         each.type->name);
    });
  }
  // Each member of a select may refuse the value by a different rule.
  if (!is_explained) report(whole);
}

}  // namespace stepdb::rules
