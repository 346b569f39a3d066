#include "rules/runtime/references.hpp"

#include "base/text.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {
namespace {

/// Above this many references to an instance, the memo keeps its users. Otherwise a rule on each of
/// those users that asks for all of them would take quadratic time.
constexpr std::size_t few_users = 32;

/// An aggregate of the users that `select(references, add)` adds. `work` stands for that selection
/// in the memo.
template <typename Select>
Value listed_users(Runtime& runtime, const Value& target, const void* work, Kind kind,
                   Select select) {
  Value users = empty_aggregate(kind);
  if (!target.is(Kind::instance)) return users;
  const std::span<const graph::Link> links = runtime.context.graph().users(target.instance());
  const bool is_kept = links.size() > few_users;
  if (const Memo::Result* known = is_kept ? runtime.memo.find(work, {&target, 1}) : nullptr) {
    return known->value;
  }
  select(links, [&](Index user) {
    if (!users.has_cell()) users = runtime.heap.make(kind);
    users.cell().append(Value::of_instance(user));
  });
  if (is_kept) runtime.memo.add(work, {&target, 1}, {users});
  return users;
}

/// A user that the schema does not know might play any role.
void doubt_unknown_users(Runtime& runtime, const Value& target) {
  runtime.meter.doubt_if(target.is(Kind::instance) &&
                         runtime.context.model_facts().has_unknown_user(target.instance()));
}

Value players(Runtime& runtime, const Value& target, const graph::UserQuery& query,
              const void* work) {
  const Kind kind = query.counts_each_reference ? Kind::bag : Kind::set;
  doubt_unknown_users(runtime, target);
  if (!runtime.context.model_facts().has_instances(*query.role.entity))
    return empty_aggregate(kind);
  const auto layout_of = [&](Index user) -> auto& {
    return runtime.schema_facts.layout_of(user);
  };
  return listed_users(runtime, target, work, kind, [&](auto references, auto add) {
    graph::select_users(references, query, layout_of, add);
  });
}

}  // namespace

const graph::Role* find_role(Runtime& runtime, std::string_view name) {
  const auto [place, is_new] = runtime.roles.try_emplace(std::string(name));
  std::optional<graph::Role>& role = place->second;
  if (is_new) role = graph::find_role(runtime.context.schema(), name);
  return role ? &*role : nullptr;
}

Value all_users(Runtime& runtime, const Value& target) {
  return listed_users(runtime, target, &runtime.roles, Kind::bag, [](auto references, auto add) {
    for (const graph::Link& reference : references) add(reference.instance);
  });
}

Value users_in_role(Runtime& runtime, const Value& target, const graph::Role* role) {
  if (role != nullptr) return players(runtime, target, {*role}, role);
  doubt_unknown_users(runtime, target);
  return empty_aggregate(Kind::bag);
}

Value used_in(Runtime& runtime, const Value& target, const Value& role) {
  if (!role.exists()) return empty_aggregate(Kind::bag);
  if (!role.is(Kind::string)) fail("the role of USEDIN is " + kind_name(role) + ", not a string");
  if (role.text().empty()) return all_users(runtime, target);
  return users_in_role(runtime, target, find_role(runtime, role.text()));
}

Value inverse_value(Runtime& runtime, const Value& target, const express::Attribute& inverse,
                    ShapeId shape) {
  if (inverse.inverse_entity == nullptr || inverse.inverse_of == nullptr) {
    fail("the inverse attribute " + inverse.name + " is flawed");
  }
  Value users = players(runtime, target, graph::query_of_inverse(inverse), &inverse);
  if (!express::is_aggregate(inverse.type->kind)) {
    return users.size() == 1 ? element_at(runtime, users, 0) : Value();
  }
  users.set_shape(shape);
  return users;
}

Value roles_of(Runtime& runtime, const Value& target) {
  if (!target.exists()) return {};
  Value roles = empty_aggregate(Kind::set);
  if (!target.is(Kind::instance)) return roles;
  doubt_unknown_users(runtime, target);
  for (const graph::Link& link : runtime.context.graph().users(target.instance())) {
    runtime.meter.spend();
    const express::Attribute* attribute =
        runtime.population.instances[link.instance].type->slots[link.slot].attribute;
    if (attribute == nullptr) continue;
    for (const std::string& entity : attribute->owner->qualified_names) {
      roles = unite(runtime, std::move(roles),
                    runtime.heap.make_text(Kind::string, entity + '.' + to_upper(attribute->name)));
    }
  }
  return roles;
}

}  // namespace stepdb::rules
