// A *guard* is a function that follows relationship instances, and fails if it comes back to what
// it has seen: a TrailSearch whose key is one attribute of a relationship, and which goes on to the
// relationships that hold that key in another. Those two attributes are the relation's roles.
//
// The WHERE rules that call the guard give the entities: it is a product_definition_usage that must
// be acyclic, not every product_definition_relationship. The resource schemas also offer guards
// without calling them; one of those guards the entity of its parameter.
//
// Functions that guard replicas, mapped items, composite texts, expressions and spaces follow plain
// references, so they need no relation: a cycle of theirs is a cycle of references.

#include "graph/cycles/relations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "base/text.hpp"
#include "graph/functions/search.hpp"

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

/// The attribute that a term takes from `object`, as in `object\entity.attribute`.
const express::Attribute* attribute_of(const Term* object, const Term& term) {
  if (!term.is(ExpressionKind::attribute)) return nullptr;
  const Term* owner = term.operands[0];
  if (owner->is(ExpressionKind::group)) owner = owner->operands[0];
  return owner == object ? term.syntax->attribute : nullptr;
}

/// The last name of a role, whose start may be computed: `schema_prefix + 'ENTITY.ATTRIBUTE'`.
std::string_view last_name_of(const Term& role) {
  const Term& end = role.is(express::Operator::add) ? *role.operands[1] : role;
  if (!end.is(ExpressionKind::string)) return "";
  return end.syntax->text.substr(end.syntax->text.rfind('.') + 1);
}

struct Guard {
  const Entity* parameter = nullptr;
  const express::Attribute* from = nullptr;
  const express::Attribute* to = nullptr;
  std::vector<const Entity*> callers;
};

std::optional<Guard> guard_in(const Algorithm& function) {
  if (function.parameters.size() < 2) return std::nullopt;  // It needs a position and a trail.
  Terms terms;
  const std::optional<Search> found = search_in(function, terms);
  const auto* search = found ? std::get_if<TrailSearch>(&*found) : nullptr;
  if (search == nullptr) return std::nullopt;
  const express::Type& relationship = *function.parameters[search->position]->type;
  const express::Attribute* from = attribute_of(search->to_key.from, *search->to_key.to);
  if (relationship.kind != express::TypeKind::entity || from == nullptr) return std::nullopt;

  for (const Route& route : search->from_key) {
    if (route.clauses.empty() || route.clauses[0].element != route.to) continue;
    const Term& users = *route.clauses[0].term;
    if (!users.is(express::Builtin::usedin) || users.operands[0] != route.from) continue;
    const std::optional<Role> to =
        find_role(*relationship.entity, last_name_of(*users.operands[1]));
    if (to && to->attribute != from->original)
      return Guard{to->entity, from->original, to->attribute, {}};
  }
  return std::nullopt;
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
    throw Error(Failure::usage, codes::usage,
                fmt::format("'{}' is no relation: write ENTITY:FROM:TO, with two of the entity's "
                            "attributes",
                            text));
  }
  const Hop hop = {RolePattern::require(schema, names[0], names[1]),
                   RolePattern::require(schema, names[0], names[2])};
  return {to_lower(names[0]), {hop}};
}

}  // namespace stepdb::graph
