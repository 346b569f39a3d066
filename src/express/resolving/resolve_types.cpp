#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>
#include <unordered_set>
#include <utility>

#include "express/resolving/acyclic_order.hpp"
#include "express/resolving/draft.hpp"

namespace stepdb::express {
namespace {

bool is_select(const DefinedType& type) {
  return underlying(*type.type).kind == TypeKind::select;
}

void resolve_base(Draft& draft, const TypeDraft& extension) {
  const DefinedType* base = draft.contents.find(*extension.names, extension.base).type;
  const TypeKind kind = extension.type->type->kind;
  if (base != nullptr && base->is_extensible && base->type->kind == kind) {
    extension.type->based_on = base;
  } else {
    draft.problems.error(
        not_found(draft.contents, *extension.names, extension.base,
                  kind == TypeKind::select ? "an EXTENSIBLE SELECT" : "an EXTENSIBLE ENUMERATION"));
  }
}

void resolve_members(Draft& draft, const TypeDraft& select) {
  for (const Name name : select.listed) {
    auto& member = create<Type>(draft.contents.arena);
    member.kind = TypeKind::defined;
    member.source = name;
    if (std::optional<Flaw> flaw = resolve_type(draft.contents, *select.names, member)) {
      report_not_found(draft, std::move(*flaw));
    } else {
      select.type->members.push_back(&member);
    }
  }
}

void resolve_items(Draft& draft, const TypeDraft& enumeration) {
  Schema::Contents& contents = draft.contents;
  std::unordered_set<Symbol> seen;
  for (const Name name : enumeration.listed) {
    const Symbol symbol = contents.symbols.intern(name);
    if (!seen.insert(symbol).second) {
      draft.problems.error(
          {Problem::duplicate_name, name, fmt::format("'{}' is listed twice", name)});
    }
    enumeration.type->items.emplace_back(contents.symbols.name_of(symbol));
    contents.enumeration_of_item.try_emplace(symbol, enumeration.type);
  }
}

void resolve_names(Draft& draft, const TypeDraft& each) {
  const Type& type = *each.type->type;
  if (std::optional<Flaw> flaw = resolve_type(draft.contents, *each.names, type)) {
    report_not_found(draft, std::move(*flaw));
  }
  if (type.kind != TypeKind::select && type.kind != TypeKind::enumeration) return;
  if (!each.base.empty()) resolve_base(draft, each);
  (type.kind == TypeKind::select ? resolve_members : resolve_items)(draft, each);
}

/// A type may contain itself only by way of a select, which can also choose something else.
void cut_cycles(Draft& draft) {
  const auto rests_on = [&](std::uint32_t index) -> std::vector<std::uint32_t> {
    const DefinedType& type = *draft.types[index].type;
    if (type.based_on != nullptr) return {type.based_on->index};
    const Type* innermost = type.type;
    while (innermost->element != nullptr) innermost = innermost->element;
    if (innermost->kind != TypeKind::defined) return {};
    return {innermost->defined->index};
  };
  const auto cut = [&](std::uint32_t index, Problem problem) {
    DefinedType& type = *draft.types[index].type;
    const std::string cause =
        problem == Problem::too_deep
            ? fmt::format("a longer chain of types than the limit of {}", max_nesting)
            : "itself";
    draft.problems.error(
        {problem, type.source, fmt::format("type '{}' is defined by {}", type.name, cause)});
    type.based_on = nullptr;
    type.type = &create<Type>(draft.contents.arena);
  };
  acyclic_order({draft.types.size(), rests_on, cut});
}

/// Keeps the first of the items that have one key.
template <typename T, typename KeyOf>
void drop_repeats(std::vector<T>& list, KeyOf key_of) {
  std::set<std::invoke_result_t<KeyOf, const T&>> seen;
  for (T& item : std::exchange(list, {})) {
    if (seen.insert(key_of(item)).second) list.push_back(std::move(item));
  }
}

/// An extension holds what its bases list, and they hold what it lists. Two extensions of one base
/// share nothing else.
void merge_extensions(Draft& draft) {
  struct Listed {
    std::vector<std::string> items;
    std::vector<const Type*> members;
  };
  const auto add = [&](DefinedType& type, const Listed& listed) {
    draft.limits.add_implied(listed.items.size() + listed.members.size(), type.source);
    type.items.insert(type.items.end(), listed.items.begin(), listed.items.end());
    type.members.insert(type.members.end(), listed.members.begin(), listed.members.end());
  };
  std::unordered_map<const DefinedType*, Listed> own;
  for (DefinedType& type : draft.contents.types) {
    if (type.is_extensible || type.based_on != nullptr) {
      own[&type] = {std::exchange(type.items, {}), std::exchange(type.members, {})};
    }
  }
  for (DefinedType& type : draft.contents.types) {
    if (!own.contains(&type)) continue;
    std::vector<const DefinedType*> chain;
    for (const DefinedType* link = &type; link != nullptr; link = link->based_on) {
      chain.push_back(link);
    }
    std::reverse(chain.begin(), chain.end());
    for (const DefinedType* link : chain) add(type, own[link]);
  }
  for (const DefinedType& type : draft.contents.types) {
    for (const DefinedType* base = type.based_on; base != nullptr; base = base->based_on) {
      add(edit(*base), own[&type]);
    }
  }
  for (const auto& [type, listed] : own) {
    drop_repeats(edit(type->items), [](const std::string& item) { return item; });
    drop_repeats(edit(type->members),
                 [](const Type* member) { return std::pair(member->entity, member->defined); });
  }
}

/// Adds `select` to a member's list; false if it was there. Selects are flattened one at a time, so
/// it can only be the last.
bool enlist(const std::vector<const DefinedType*>& selects, const DefinedType& select) {
  if (!selects.empty() && selects.back() == &select) return false;
  edit(selects).push_back(&select);
  return true;
}

void flatten(SizeLimits& limits, DefinedType& select) {
  std::vector<const DefinedType*> pending = {underlying(*select.type).defined};
  while (!pending.empty()) {
    const DefinedType& nested = *pending.back();
    pending.pop_back();
    limits.add_implied(nested.members.size(), select.source);
    select.is_open |= nested.is_extensible;
    for (const Type* member : nested.members) {
      if (member->defined != nullptr && !enlist(member->defined->selects, select)) continue;
      const Type& base = underlying(*member);
      if (base.kind == TypeKind::select) {
        pending.push_back(base.defined);
      } else if (base.kind != TypeKind::entity) {
        select.selected_types.push_back(member->defined);
      } else if (enlist(base.entity->selects, select)) {
        select.selected_entities.push_back(base.entity);
      }
    }
  }
  const auto by_index = [](const auto* left, const auto* right) {
    return left->index < right->index;
  };
  std::sort(select.selected_entities.begin(), select.selected_entities.end(), by_index);
  std::sort(select.selected_types.begin(), select.selected_types.end(), by_index);
}

void index_items(DefinedType& type) {
  type.items_by_name.resize(type.items.size());
  std::iota(type.items_by_name.begin(), type.items_by_name.end(), 0);
  std::ranges::sort(type.items_by_name, {},
                    [&](std::uint32_t place) -> const std::string& { return type.items[place]; });
}

void check_select(Draft& draft, const TypeDraft& each) {
  const DefinedType& select = *each.type;
  const bool holds_itself = !select.selects.empty() && select.selects.back() == &select;
  if (holds_itself && select.selected_entities.empty() && select.selected_types.empty()) {
    draft.problems.error({Problem::cyclic_definition, select.source,
                          fmt::format("select '{}' holds nothing but itself", select.name)});
  }
  if (each.holds_entities_only && !select.selected_types.empty()) {
    draft.problems.error({Problem::wrong_kind, select.source,
                          fmt::format("GENERIC_ENTITY select '{}' holds '{}', which is no entity",
                                      select.name, select.selected_types.front()->name)});
  }
}

}  // namespace

void resolve_types(Draft& draft) {
  for (const TypeDraft& each : draft.types) resolve_names(draft, each);
  cut_cycles(draft);
  merge_extensions(draft);
  for (const TypeDraft& each : draft.types) {
    index_items(*each.type);
    if (!is_select(*each.type)) continue;
    flatten(draft.limits, *each.type);
    check_select(draft, each);
  }
}

}  // namespace stepdb::express
