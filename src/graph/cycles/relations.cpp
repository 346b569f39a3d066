// ISO 10303 guards every relationship with a function of one pattern:
//
//   FUNCTION acyclic_r(relation : r; ...)
//     ... USEDIN(relation.relating, 'SCHEMA.R.RELATED') ...
//
// That call gives the two roles. The WHERE rules that call the function give the entities: it is a
// product_definition_usage that must be acyclic, not every product_definition_relationship. The
// resource schemas also offer such functions without calling them; one of those guards the entity
// of its parameter.
//
// The other guards (of replicas, mapped items, composite texts, expressions and spaces) follow
// plain references, so they need no relation: a cycle of theirs is a cycle of references.

#include "graph/cycles/relations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "base/text.hpp"
#include "express/syntax.hpp"

namespace stepdb::graph {
namespace {

using express::Algorithm;
using express::Entity;
using express::Expression;
using express::ExpressionKind;

struct KnownHop {
  std::string_view group;
  std::string_view entity;
  std::string_view from;
  std::string_view to;
};

/// What some or all schemas have no function for. The hops of one group stand together, and make
/// one relation. A hop that a schema lacks is left out.
constexpr KnownHop known_hops[] = {
    {"assembly", "product_definition_usage", "relating_product_definition",
     "related_product_definition"},
    {"assembly", "product_definition_occurrence", "", "definition"},
    {"representation", "representation_relationship", "rep_1", "rep_2"},
    {"occlusion", "occlusion_precedence", "higher_precedence", "lower_precedence"},
    {"category", "product_category_relationship", "category", "sub_category"},
    {"tolerance", "geometric_tolerance_relationship", "relating_geometric_tolerance",
     "related_geometric_tolerance"},
    {"decomposition", "ifcrelaggregates", "relatingobject", "relatedobjects"},
    {"decomposition", "ifcrelnests", "relatingobject", "relatedobjects"},
    {"decomposition", "ifcrelvoidselement", "relatingbuildingelement", "relatedopeningelement"},
    {"decomposition", "ifcrelprojectselement", "relatingelement", "relatedfeatureelement"},
    {"decomposition", "ifcreladherestoelement", "relatingelement", "relatedsurfacefeatures"},
    {"decomposition", "ifcrelcontainedinspatialstructure", "relatingstructure", "relatedelements"},
    {"grouping", "ifcrelassignstogroup", "relatinggroup", "relatedobjects"},
};

using Visit = std::function<void(const Expression&)>;

void visit_all(const Expression* expression, const Visit& visit) {
  if (expression == nullptr) return;
  visit(*expression);
  for (const Expression* operand : expression->operands) visit_all(operand, visit);
}

void visit_all(express::Block block, const Visit& visit) {
  for (const express::Statement* statement : block) {
    visit_all(statement->value, visit);
    if (statement->loop != nullptr) visit_all(statement->loop->to, visit);
    visit_all(statement->body, visit);
    visit_all(statement->otherwise, visit);
    for (const express::CaseBranch& branch : statement->branches) visit_all(branch.body, visit);
  }
}

/// The attribute that `expression` takes from `variable`, as in `relation\entity.attribute`.
const express::Attribute* attribute_of(const express::Variable& variable,
                                       const Expression& expression) {
  if (expression.kind != ExpressionKind::attribute) return nullptr;
  const Expression* object = &expression.operand(0);
  if (object->kind == ExpressionKind::group) object = &object->operand(0);
  const bool is_its = object->kind == ExpressionKind::variable && object->variable == &variable;
  return is_its ? expression.attribute : nullptr;
}

/// The last name of a role, whose start may be computed: `schema_prefix + 'ENTITY.ATTRIBUTE'`.
std::string_view last_name_of(const Expression& role) {
  const Expression& end = role.kind == ExpressionKind::operation ? role.operand(1) : role;
  return end.kind == ExpressionKind::string ? end.text.substr(end.text.rfind('.') + 1) : "";
}

struct Guard {
  const Entity* parameter = nullptr;
  const express::Attribute* from = nullptr;
  const express::Attribute* to = nullptr;
  std::vector<const Entity*> callers;
};

std::optional<Guard> guard_in(const Algorithm& function) {
  const bool is_named_so =
      function.name.starts_with("acyclic") || function.name.starts_with("no_cyclic");
  if (!is_named_so || function.parameters.empty()) return std::nullopt;
  const express::Variable& relation = *function.parameters.front();
  if (relation.type->kind != express::TypeKind::entity) return std::nullopt;

  std::optional<Guard> guard;
  visit_all(function.body, [&](const Expression& call) {
    if (call.kind != ExpressionKind::builtin || call.builtin != express::Builtin::usedin) return;
    const express::Attribute* from = attribute_of(relation, call.operand(0));
    const std::optional<Role> to = find_role(*relation.type->entity, last_name_of(call.operand(1)));
    if (from != nullptr && to && to->attribute != from->original) {
      guard = Guard{to->entity, from->original, to->attribute, {}};
    }
  });
  return guard;
}

/// By Algorithm::index.
std::map<std::uint32_t, Guard> guards_of(const express::Schema& schema) {
  std::map<std::uint32_t, Guard> guards;
  for (const Algorithm* algorithm : schema.algorithms()) {
    if (std::optional<Guard> guard = guard_in(*algorithm)) guards[algorithm->index] = *guard;
  }
  for (const Entity* entity : schema.entities()) {
    for (const express::WhereRule& rule : entity->where_rules) {
      visit_all(rule.condition.expression, [&](const Expression& call) {
        if (call.kind != ExpressionKind::call) return;
        const auto guard = guards.find(call.algorithm->index);
        if (guard != guards.end() && entity->is_a(*guard->second.parameter)) {
          guard->second.callers.push_back(entity);
        }
      });
    }
  }
  return guards;
}

std::vector<Relation> known_relations(const express::Schema& schema) {
  std::vector<Relation> relations;
  std::string_view group;
  for (const KnownHop& hop : known_hops) {
    const std::optional<RolePattern> from = RolePattern::find(schema, hop.entity, hop.from);
    const std::optional<RolePattern> to = RolePattern::find(schema, hop.entity, hop.to);
    if (!to || (!from && !hop.from.empty())) continue;
    if (hop.group != group) relations.push_back({std::string(hop.entity), {}});
    group = hop.group;
    relations.back().hops.push_back({from, *to});
  }
  return relations;
}

/// Whether the table has this relation already, perhaps for a supertype.
bool is_known(const Entity& entity, const Guard& guard) {
  return std::any_of(std::begin(known_hops), std::end(known_hops), [&](const KnownHop& hop) {
    return hop.from == guard.from->name && hop.to == guard.to->name &&
           std::any_of(entity.lineage.begin(), entity.lineage.end(),
                       [&](const Entity* ancestor) { return ancestor->name == hop.entity; });
  });
}

}  // namespace

std::vector<Relation> guarded_relations(const express::Schema& schema) {
  std::vector<Relation> relations = known_relations(schema);
  for (auto& [index, guard] : guards_of(schema)) {
    if (guard.callers.empty()) guard.callers.push_back(guard.parameter);
    for (const Entity* entity : guard.callers) {
      if (is_known(*entity, guard)) continue;
      const Hop hop = {RolePattern(Role{entity, guard.from}), RolePattern(Role{entity, guard.to})};
      relations.push_back({entity->name, {hop}});
    }
  }
  return relations;
}

Relation parse_relation(const express::Schema& schema, std::string_view text) {
  const std::vector<std::string_view> names = split(text, ':');
  if (names.size() != 3 || equal_ignoring_case(names[1], names[2])) {
    throw Error(Failure::usage, "usage",
                fmt::format("'{}' is no relation: write ENTITY:FROM:TO, with two of the entity's "
                            "attributes",
                            text));
  }
  const Hop hop = {RolePattern::require(schema, names[0], names[1]),
                   RolePattern::require(schema, names[0], names[2])};
  return {to_lower(names[0]), {hop}};
}

}  // namespace stepdb::graph
