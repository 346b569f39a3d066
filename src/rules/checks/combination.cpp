// An instance's own set of entities is tested against each supertype expression. The combinations
// that an expression allows are never listed: there can be billions. An entity may stand several
// times in one expression, as in ONEOF(a, b, a AND b).

#include "rules/checks/combination.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "base/text.hpp"
#include "rules/validation/rule_names.hpp"

namespace stepdb::rules {
namespace {

using express::Entity;
using express::SupertypeExpression;
using mapping::InstanceType;
using Names = std::set<std::string>;

struct Fault {
  std::string_view label;
  std::string message;
};

/// How an instance stands to a part of an expression.
struct Match {
  Names present;  ///< The entities that both have.
  std::optional<Fault> fault;

  bool is_met() const { return !present.empty() && !fault; }
};

std::string listed(const Names& names) {
  return join({names.begin(), names.end()}, " and ");
}

/// One operand must account for everything that is present.
std::optional<Fault> one_of_fault(const Names& present, const std::vector<Match>& operands) {
  std::optional<Fault> fault;
  for (const Match& operand : operands) {
    if (operand.present != present) continue;
    if (!operand.fault) return std::nullopt;
    fault = operand.fault;
  }
  if (fault) return fault;
  return Fault{constraint_label::one_of, listed(present) + " exclude each other"};
}

std::optional<Fault> and_fault(const SupertypeExpression& expression, const Names& present,
                               const std::vector<Match>& operands) {
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (operands[i].fault) return operands[i].fault;
    if (!operands[i].present.empty()) continue;
    return Fault{constraint_label::and_,
                 fmt::format("{} must be combined with {}", listed(present),
                             express::one_line(expression.operands[i].source))};
  }
  return std::nullopt;
}

/// Every ONEOF must hold. An AND may stay incomplete if other operands allow its entities.
std::optional<Fault> and_or_fault(const std::vector<Match>& operands) {
  Names allowed;
  for (const Match& operand : operands) {
    if (operand.is_met()) allowed.insert(operand.present.begin(), operand.present.end());
  }
  for (const Match& operand : operands) {
    if (!operand.fault) continue;
    if (operand.fault->label == constraint_label::one_of ||
        !std::includes(allowed.begin(), allowed.end(), operand.present.begin(),
                       operand.present.end())) {
      return operand.fault;
    }
  }
  return std::nullopt;
}

Match match(const SupertypeExpression& expression, const InstanceType& type) {
  using Kind = SupertypeExpression::Kind;
  Match result;
  if (expression.kind == Kind::entity) {
    if (type.is_a(*expression.entity)) result.present.insert(expression.entity->name);
    return result;
  }
  std::vector<Match> operands;
  operands.reserve(expression.operands.size());
  for (const SupertypeExpression& operand : expression.operands) {
    // Only an AND cares about what is absent, and a ONEOF may list thousands of entities.
    const bool is_absent = operand.kind == Kind::entity && !type.is_a(*operand.entity);
    if (is_absent && expression.kind != Kind::and_) continue;
    const Names& present = operands.emplace_back(match(operand, type)).present;
    result.present.insert(present.begin(), present.end());
  }
  if (result.present.empty()) return result;
  if (expression.kind == Kind::one_of) result.fault = one_of_fault(result.present, operands);
  if (expression.kind == Kind::and_) result.fault = and_fault(expression, result.present, operands);
  if (expression.kind == Kind::and_or) result.fault = and_or_fault(operands);
  return result;
}

bool has_any(const InstanceType& type, const std::vector<const Entity*>& entities) {
  return std::any_of(entities.begin(), entities.end(),
                     [&](const Entity* entity) { return type.is_a(*entity); });
}

std::vector<Fault> faults_under(const Entity& supertype, const InstanceType& type) {
  std::vector<Fault> faults;
  if (supertype.is_abstract && !has_any(type, supertype.subtypes)) {
    faults.push_back({constraint_label::abstract,
                      supertype.name + " is abstract, and the instance has none of its subtypes"});
  }
  for (const express::SupertypeConstraint& constraint : supertype.constraints) {
    const auto add = [&](Fault fault) {
      if (!constraint.name.empty()) fault.message += ", by SUBTYPE_CONSTRAINT " + constraint.name;
      faults.push_back(std::move(fault));
    };
    if (constraint.expression) {
      if (auto fault = match(*constraint.expression, type).fault) add(std::move(*fault));
    }
    if (constraint.total_over.empty() || has_any(type, constraint.total_over)) continue;
    std::vector<std::string> names;
    for (const Entity* entity : constraint.total_over) names.push_back(entity->name);
    add({constraint_label::total_over,
         fmt::format("every {} must also be {}", supertype.name, join(names, " or "))});
  }
  return faults;
}

/// A leaf that no chain of common supertypes joins to the first; null if there is none.
const Entity* unrelated_leaf(const InstanceType& type) {
  if (type.leaves.size() < 2) return nullptr;
  std::vector<const Entity*> apart = type.leaves;
  std::set<const Entity*> joined = {apart.front()};
  const auto join_if_related = [&](const Entity* leaf) {
    const auto is_joined = [&](const Entity* ancestor) { return joined.contains(ancestor); };
    if (std::none_of(leaf->lineage.begin(), leaf->lineage.end(), is_joined)) return false;
    joined.insert(leaf->lineage.begin(), leaf->lineage.end());
    return true;
  };
  while (std::erase_if(apart, join_if_related) != 0) {
  }
  return apart.empty() ? nullptr : apart.front();
}

}  // namespace

std::vector<CombinationFault> combination_faults(const InstanceType& type) {
  std::vector<CombinationFault> faults;
  for (const Entity* entity : type.entities) {
    for (Fault& fault : faults_under(*entity, type)) {
      if (!type.is_known() && fault.label != constraint_label::one_of) continue;
      faults.push_back({rule_name(entity->name, fault.label), std::move(fault.message)});
    }
  }
  if (const Entity* leaf = type.is_known() ? unrelated_leaf(type) : nullptr) {
    faults.push_back({rule_name(leaf->name, constraint_label::unrelated),
                      fmt::format("{} and {} are not joined by any common supertype or subtype",
                                  type.leaves.front()->name, leaf->name)});
  }
  return faults;
}

}  // namespace stepdb::rules
