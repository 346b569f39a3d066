#include "rules/checks/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <unordered_map>

#include "base/text.hpp"
#include "express/syntax.hpp"
#include "mapping/fit/fit.hpp"
#include "rules/checks/domain.hpp"
#include "rules/checks/value_checker.hpp"
#include "rules/validation/rule_names.hpp"

namespace stepdb::rules {
namespace {

constexpr std::size_t instances_in_message = 5;

/// Whether an instance of an entity that the schema lacks refers to `target`, in whatever role.
bool has_unknown_user(const Context& context, Index target) {
  const std::span<const graph::Link> users = context.graph().users(target);
  return std::any_of(users.begin(), users.end(), [&](const graph::Link& user) {
    return !context.population().instances[user.instance].type->is_known();
  });
}

void check_inverse(const Workspace& work, const express::Attribute& inverse, Index index) {
  const mapping::Population& population = work.context.population();
  const auto add = [&](Outcome outcome, std::string message) {
    work.tally.add({FindingKind::inverse, rule_name(inverse), &population.instances[index]},
                   outcome, std::move(message));
  };
  const Result<Range> range = range_of(*inverse.type, work.evaluator, index);
  if (!range.failure.empty()) {
    return add(Outcome::not_evaluated, "a bound was not evaluated: " + range.failure);
  }
  const std::vector<Index> users = work.context.graph().inverse(index, inverse);
  if (range.value.contains(std::ssize(users))) return;
  const bool is_certain =
      range.value.is_exceeded_by(std::ssize(users)) || !has_unknown_user(work.context, index);
  add(is_certain ? Outcome::violated : Outcome::unknown,
      fmt::format("{} {} must refer to it as {}, but {}", range.value.describe(),
                  inverse.inverse_entity->name, inverse.inverse_of->name,
                  users.empty()
                      ? "none does"
                      : fmt::format("it is used by {}",
                                    list_instances(population, users, instances_in_message))));
}

/// Names them all: a global rule's finding has no instance, so this is the only record of them.
std::string describe_offenders(const mapping::Population& population,
                               std::span<const Index> offenders) {
  if (offenders.empty()) return "";
  return fmt::format("; {}: {}", counted(offenders.size(), "offending instance"),
                     list_instances(population, offenders, offenders.size()));
}

void check_where_rule(const Workspace& work, const NamedRule& each, Index index) {
  const mapping::Instance& instance = work.context.population().instances[index];
  const Verdict verdict = work.evaluator.check(*each.rule, index);
  work.tally.add({FindingKind::where, each.name, &instance}, verdict, [&] {
    return instance.type->name + " breaks the rule" +
           describe_observations(work.evaluator.explain(*each.rule, index));
  });
}

std::string describe_clash(const Workspace& work, const express::UniqueRule& rule, Index index,
                           std::span<const Index> group) {
  std::vector<std::string> values;
  for (const express::Attribute* attribute : rule.attributes) {
    values.push_back(attribute->name + " = " + work.evaluator.describe(*attribute, index));
  }
  return fmt::format("{} have {}: {}", counted(group.size(), "instance"), join(values, ", "),
                     list_instances(work.context.population(), group, instances_in_message));
}

}  // namespace

void check_instances(const Workspace& work, Index first, Index end) {
  const mapping::Population& population = work.context.population();
  ValueChecker values(population, work.plan, work.evaluator, work.tally);
  std::vector<Finding> misfits;
  for (Index index = first; index < end; ++index) {
    const mapping::Instance& instance = population.instances[index];
    const InstancePlan& plan = work.plan.instance_types[instance.type->index];
    mapping::check_fit(population.schema(), instance, misfits);
    for (Finding& misfit : misfits) work.tally.add(std::move(misfit));
    misfits.clear();
    for (const CombinationFault& fault : plan.faults) {
      work.tally.add({FindingKind::entity, fault.rule, &instance}, Outcome::violated,
                     fault.message);
    }
    values.check(index);
    for (const DerivedCheck* each : plan.derived)
      each->run(work.evaluator, instance, index, work.tally);
    for (const express::Attribute* inverse : plan.inverses) check_inverse(work, *inverse, index);
    for (const NamedRule& rule : plan.rules) check_where_rule(work, rule, index);
  }
}

void check_unique_rule(const Workspace& work, const express::Entity& entity,
                       const express::UniqueRule& rule) {
  const std::string name = rule_name(entity.name, rule.label);
  const auto add = [&](Index index, Outcome outcome, std::string message) {
    work.tally.add({FindingKind::unique, name, &work.context.population().instances[index]},
                   outcome, std::move(message));
  };
  const std::span<const Index> extent = work.context.extent(entity);
  if (rule.attributes.empty()) {
    return add(extent.front(), Outcome::not_evaluated, "not evaluated: the rule's text is flawed");
  }
  std::unordered_map<std::string, Index> first_with_key(extent.size());
  std::map<Index, std::vector<Index>> clashes;  // By their first instance.
  for (const Index index : extent) {
    work.tally.count_evaluation();
    Result<Key> key = work.evaluator.key(rule.attributes, index);
    if (!key.failure.empty()) {
      add(index, Outcome::not_evaluated, "not evaluated: " + key.failure);
    } else if (!key.value.bytes) {
      add(index, Outcome::unknown, "a value is indeterminate");
    } else if (const auto [first, is_new] =
                   first_with_key.try_emplace(std::move(*key.value.bytes), index);
               !is_new) {
      clashes.try_emplace(first->second, 1, first->second).first->second.push_back(index);
    }
  }
  for (const auto& [first, group] : clashes) {
    const std::string message = describe_clash(work, rule, first, group);
    for (const Index index : group) add(index, Outcome::violated, message);
  }
}

void check_global_rule(const Workspace& work, const express::Algorithm& rule,
                       const std::vector<NamedRule>& clauses) {
  for (const NamedRule& clause : clauses) {
    const Verdict verdict = work.evaluator.check(*clause.rule, rule);
    work.tally.add({FindingKind::global, clause.name}, verdict, [&] {
      const Explanation explanation = work.evaluator.explain(*clause.rule, rule);
      work.tally.blame(clause.name, explanation.offenders);
      return "the model breaks the rule" + describe_observations(explanation) +
             describe_offenders(work.context.population(), explanation.offenders);
    });
  }
}

}  // namespace stepdb::rules
