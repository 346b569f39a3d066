#include "express/description.hpp"

#include <algorithm>

#include "express/syntax.hpp"

namespace stepdb::express {
namespace {

/// The last redeclaration of `first` that `entity` has; a derivation outweighs any other.
const Attribute& narrowest(const Entity& entity, const Attribute& first) {
  const Attribute* found = &first;
  for (const Entity* ancestor : entity.lineage) {
    for (const Attribute* each : ancestor->attributes) {
      if (each->original == &first && each->kind >= found->kind) found = each;
    }
  }
  return *found;
}

std::string definition_of(const Attribute& attribute) {
  std::string text = (attribute.is_optional ? "OPTIONAL " : "") + to_string(*attribute.type);
  if (attribute.kind == AttributeKind::inverse) text += " FOR " + attribute.inverse_of->name;
  if (attribute.derivation.expression != nullptr) {
    text += " := " + one_line(attribute.derivation.expression->source);
  }
  return text;
}

void add_relatives(std::vector<EntityFact>& facts, const Entity& entity) {
  for (auto each = entity.lineage.rbegin() + 1; each != entity.lineage.rend(); ++each) {
    facts.push_back({"supertype", (*each)->name, "", (*each)->is_abstract ? "ABSTRACT" : ""});
  }
  for (const Entity* each : entity.subtypes) {
    facts.push_back({"subtype", each->name, "", each->is_abstract ? "ABSTRACT" : ""});
  }
  for (const SupertypeConstraint& each : entity.constraints) {
    if (each.expression) {
      facts.push_back({"constraint", each.name, entity.name, one_line(each.expression->source)});
    }
    if (each.total_over.empty()) continue;
    std::string names;
    for (const Entity* subtype : each.total_over)
      names += (names.empty() ? "" : ", ") + subtype->name;
    facts.push_back({"constraint", each.name, entity.name, "TOTAL_OVER (" + names + ')'});
  }
}

void add_attributes(std::vector<EntityFact>& facts, const Entity& entity, AttributeKind kind,
                    std::string_view kind_name) {
  for (const Entity* ancestor : entity.lineage) {
    for (const Attribute* first : ancestor->attributes) {
      if (first->original != first || first->kind != kind) continue;
      const Attribute& last = narrowest(entity, *first);
      const char* mark = last.kind == kind ? "" : "* ";
      facts.push_back({kind_name, last.name, ancestor->name, mark + definition_of(last)});
    }
  }
}

template <typename Rule>
void add_clauses(std::vector<EntityFact>& facts, const Entity& entity,
                 std::vector<Rule> Entity::*rules, std::string_view kind_name) {
  for (const Entity* ancestor : entity.lineage) {
    for (const Rule& rule : ancestor->*rules) {
      facts.push_back({kind_name, rule.label, ancestor->name, one_line(rule.source)});
    }
  }
}

void add_global_rules(std::vector<EntityFact>& facts, const Schema& schema, const Entity& entity) {
  for (const Algorithm* rule : schema.global_rules()) {
    const auto covered = std::find_if(rule->extents.begin(), rule->extents.end(),
                                      [&](const Entity* each) { return entity.is_a(*each); });
    if (covered != rule->extents.end()) facts.push_back({"global", rule->name, (*covered)->name});
  }
}

}  // namespace

std::vector<EntityFact> describe_entity(const Schema& schema, const Entity& entity) {
  std::vector<EntityFact> facts;
  add_relatives(facts, entity);
  add_attributes(facts, entity, AttributeKind::explicit_, "attribute");
  add_attributes(facts, entity, AttributeKind::derived, "derived");
  add_attributes(facts, entity, AttributeKind::inverse, "inverse");
  add_clauses(facts, entity, &Entity::unique_rules, "unique");
  add_clauses(facts, entity, &Entity::where_rules, "where");
  add_global_rules(facts, schema, entity);
  return facts;
}

}  // namespace stepdb::express
