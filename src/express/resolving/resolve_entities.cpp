#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "base/text.hpp"
#include "express/resolving/acyclic_order.hpp"
#include "express/resolving/draft.hpp"

namespace stepdb::express {
namespace {

/// Null, after an error, if `name` is no entity.
const Entity* resolve_entity(Draft& draft, const Namespace& names, Name name) {
  const Entity* entity = draft.contents.find(names, name).entity;
  if (entity == nullptr)
    report_not_found(draft, not_found(draft.contents, names, name, "an entity"));
  return entity;
}

void resolve_supertypes(Draft& draft, const EntityDraft& each) {
  std::vector<const Entity*>& supertypes = each.entity->supertypes;
  draft.limits.require(each.supertypes.size(), most_supertypes, "supertypes", each.entity->source);
  for (const Name name : each.supertypes) {
    const Entity* supertype = resolve_entity(draft, *each.names, name);
    if (std::find(supertypes.begin(), supertypes.end(), supertype) != supertypes.end()) {
      draft.problems.error(
          {Problem::duplicate_name, name, fmt::format("'{}' is listed twice", name)});
    } else if (supertype != nullptr) {
      supertypes.push_back(supertype);
    }
  }
}

std::vector<std::uint32_t> supertypes_first(Draft& draft) {
  const auto rests_on = [&](std::uint32_t index) {
    std::vector<std::uint32_t> indexes;
    for (const Entity* each : draft.entities[index].entity->supertypes) {
      indexes.push_back(each->index);
    }
    return indexes;
  };
  const auto cut = [&](std::uint32_t index, Problem problem) {
    Entity& entity = *draft.entities[index].entity;
    const std::string cause =
        problem == Problem::too_deep
            ? fmt::format("has a longer chain of supertypes than the limit of {}", max_nesting)
            : "is its own supertype";
    draft.problems.error(
        {problem, entity.source, fmt::format("entity '{}' {}", entity.name, cause)});
    entity.supertypes.clear();
  };
  return acyclic_order({draft.entities.size(), rests_on, cut});
}

void trace_lineage(SizeLimits& limits, Entity& entity) {
  std::unordered_set<const Entity*> seen;
  for (const Entity* supertype : entity.supertypes) {
    limits.add_implied(supertype->lineage.size(), entity.source);
    for (const Entity* ancestor : supertype->lineage) {
      // One supertype's lineage has no repeats.
      if (entity.supertypes.size() == 1 || seen.insert(ancestor).second) {
        entity.lineage.push_back(ancestor);
      }
    }
  }
  limits.require(entity.lineage.size(), most_supertypes, "supertypes", entity.source);
  entity.lineage.push_back(&entity);

  std::size_t attributes = 0;
  for (const Entity* ancestor : entity.lineage) attributes += ancestor->attributes.size();
  limits.require(attributes, most_attributes, "attributes in an entity", entity.source);
  limits.add_implied(attributes - entity.attributes.size(), entity.source);
}

/// An attribute, or else why there is none.
struct AttributeLookup {
  const Attribute* attribute = nullptr;
  Flaw flaw;
};

/// Looks in `entity`, or in the supertype of it that `name` is qualified with.
AttributeLookup look_up(const Draft& draft, const Namespace& names, const Entity& entity,
                        const AttributeName& name) {
  const Entity* holder = &entity;
  if (!name.entity.empty()) {
    holder = draft.contents.find(names, name.entity).entity;
    if (holder == nullptr)
      return {nullptr, not_found(draft.contents, names, name.entity, "an entity")};
    if (!entity.is_a(*holder)) {
      return {nullptr,
              {Problem::wrong_kind, name.entity,
               fmt::format("'{}' is not a supertype of {}", name.entity, entity.name)}};
    }
  }
  if (const Attribute* found = holder->find_attribute(to_lower(name.attribute))) return {found};
  return {nullptr,
          {Problem::undefined_name, name.attribute,
           fmt::format("entity {} has no attribute '{}'", holder->name, name.attribute)}};
}

void resolve_redeclaration(Draft& draft, const EntityDraft& owner, const AttributeDraft& each) {
  AttributeLookup lookup = look_up(draft, *owner.names, *owner.entity, each.declared);
  if (lookup.attribute == nullptr) return draft.problems.error(std::move(lookup.flaw));
  const Attribute& inherited = *lookup.attribute;
  const AttributeKind kind = each.attribute->kind;
  const bool becomes_derived =
      inherited.kind == AttributeKind::explicit_ && kind == AttributeKind::derived;
  if (inherited.owner == owner.entity || (inherited.kind != kind && !becomes_derived)) {
    return draft.problems.error(
        {Problem::bad_redeclaration, each.declared.attribute,
         fmt::format("'{}' must redeclare an inherited attribute of its own kind, or derive an "
                     "explicit one",
                     each.declared.attribute)});
  }
  each.attribute->original = inherited.original;
}

void resolve_attributes(Draft& draft, const EntityDraft& owner) {
  for (const AttributeDraft& each : owner.attributes) {
    const Attribute& attribute = *each.attribute;
    draft.contents.is_attribute_name[attribute.symbol] = true;
    if (std::optional<Flaw> flaw = resolve_type(draft.contents, *owner.names, *attribute.type)) {
      report_not_found(draft, std::move(*flaw));
    }
    if (!each.declared.entity.empty()) {
      resolve_redeclaration(draft, owner, each);
    } else if (const Attribute* first = owner.entity->find_attribute(attribute.symbol);
               first != &attribute && first->original == first) {
      draft.problems.error({Problem::duplicate_name, each.declared.attribute,
                            fmt::format("'{}' is declared twice", each.declared.attribute)});
    }
  }
}

void resolve_inverse(Draft& draft, const EntityDraft& owner, const AttributeDraft& each) {
  const Type& type = *each.attribute->type;
  const Type& user =
      type.kind == TypeKind::set || type.kind == TypeKind::bag ? *type.element : type;
  if (user.kind != TypeKind::entity) {
    if (user.kind == TypeKind::generic && draft.problems.has_errors()) return;  // Already reported.
    return draft.problems.error(
        {Problem::wrong_kind, type.source, "an inverse is an entity, or a SET or BAG of one"});
  }
  AttributeLookup lookup = look_up(draft, *owner.names, *user.entity, each.inverse_of);
  if (lookup.attribute == nullptr) return draft.problems.error(std::move(lookup.flaw));
  if (lookup.attribute->original->kind != AttributeKind::explicit_) {
    return draft.problems.error(
        {Problem::wrong_kind, each.inverse_of.attribute,
         fmt::format("'{}' is not an explicit attribute", each.inverse_of.attribute)});
  }
  each.attribute->inverse_entity = user.entity;
  each.attribute->inverse_of = lookup.attribute->original;
}

std::vector<const Attribute*> resolve_unique_rule(Draft& draft, const EntityDraft& owner,
                                                  const std::vector<AttributeName>& names) {
  std::vector<const Attribute*> attributes;
  for (const AttributeName& name : names) {
    AttributeLookup lookup = look_up(draft, *owner.names, *owner.entity, name);
    if (lookup.attribute == nullptr) {
      draft.problems.warning(std::move(lookup.flaw));
      return {};
    }
    attributes.push_back(lookup.attribute);
  }
  return attributes;
}

const Entity* resolve_subtype(Draft& draft, const Namespace& names, const Entity& supertype,
                              Name name) {
  const Entity* subtype = resolve_entity(draft, names, name);
  if (subtype != nullptr && !subtype->is_a(supertype)) {
    draft.problems.warning({Problem::wrong_kind, name,
                            fmt::format("'{}' is not a subtype of {}", name, supertype.name)});
  }
  return subtype;
}

void resolve_subtypes(Draft& draft, const Namespace& names, const Entity& supertype,
                      SupertypeExpression& expression) {
  if (expression.kind == SupertypeExpression::Kind::entity) {
    expression.entity = resolve_subtype(draft, names, supertype, expression.source);
  }
  for (SupertypeExpression& operand : expression.operands) {
    resolve_subtypes(draft, names, supertype, operand);
  }
}

void resolve_constraint(Draft& draft, ConstraintDraft& each) {
  const Entity* entity = resolve_entity(draft, *each.names, each.entity);
  if (entity == nullptr) return;
  SupertypeConstraint& constraint = each.constraint;
  if (constraint.expression) resolve_subtypes(draft, *each.names, *entity, *constraint.expression);
  for (const Name name : each.total_over) {
    constraint.total_over.push_back(resolve_subtype(draft, *each.names, *entity, name));
  }
  edit(*entity).is_abstract |= each.is_abstract;
  edit(*entity).constraints.push_back(std::move(constraint));
}

}  // namespace

void resolve_entities(Draft& draft) {
  draft.contents.is_attribute_name.resize(draft.contents.symbols.size());
  for (const EntityDraft& each : draft.entities) resolve_supertypes(draft, each);
  for (const std::uint32_t index : supertypes_first(draft)) {
    trace_lineage(draft.limits, *draft.entities[index].entity);
    resolve_attributes(draft, draft.entities[index]);
  }
  for (const EntityDraft& each : draft.entities) {
    Entity& entity = *each.entity;
    for (const Entity* supertype : entity.supertypes) edit(*supertype).subtypes.push_back(&entity);
    for (const AttributeDraft& attribute : each.attributes) {
      if (attribute.attribute->kind == AttributeKind::inverse)
        resolve_inverse(draft, each, attribute);
    }
    for (std::size_t i = 0; i < each.unique_rules.size(); ++i) {
      entity.unique_rules[i].attributes = resolve_unique_rule(draft, each, each.unique_rules[i]);
    }
  }
  for (ConstraintDraft& each : draft.constraints) resolve_constraint(draft, each);
}

}  // namespace stepdb::express
