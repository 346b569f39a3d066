// USE FROM and REFERENCE FROM. Schemas may interface each other, and what one USEs another may take
// from it, so the interfaces are applied over and over until no name is added.

#include <fmt/format.h>

#include "base/text.hpp"
#include "express/resolving/draft.hpp"

namespace stepdb::express {
namespace {

struct Link {
  const Interface& interface;
  const Namespace& from;
  Namespace& into;
  SizeLimits& limits;
};

bool can_interface(Origin origin, const Declaration& declaration) {
  if (declaration.entity != nullptr || declaration.type != nullptr) return true;
  return origin == Origin::referenced &&
         (declaration.algorithm == nullptr || declaration.algorithm->kind != AlgorithmKind::rule);
}

/// Whether that changed anything. A name that is taken keeps its meaning.
bool bind(const Link& link, Symbol symbol, const Declaration& declaration) {
  const Origin origin = link.interface.origin;
  if (!can_interface(origin, declaration)) return false;
  const auto [place, is_new] = link.into.bindings.try_emplace(symbol, Binding{declaration, origin});
  if (is_new) link.limits.add_implied(1, link.interface.from);
  Binding& binding = place->second;
  if (is_new || binding.declaration != declaration || binding.origin <= origin) return is_new;
  binding.origin = origin;
  return true;
}

bool bind_items(Schema::Contents& contents, const Link& link) {
  bool has_changed = false;
  for (const InterfacedItem& item : link.interface.items) {
    if (const Declaration found = contents.find(link.from, item.name)) {
      has_changed |= bind(link, contents.symbols.intern(item.alias), found);
    }
  }
  return has_changed;
}

bool bind_whole_schema(const Link& link) {
  bool has_changed = false;
  for (const auto& [symbol, binding] : link.from.bindings) {
    if (binding.origin != Origin::referenced)
      has_changed |= bind(link, symbol, binding.declaration);
  }
  return has_changed;
}

std::vector<Link> links_of(Draft& draft) {
  std::vector<Link> links;
  std::deque<Namespace>& names = draft.contents.scope_names;
  for (const Interface& interface : draft.interfaces) {
    const Scope* from = draft.contents.find_scope(interface.from);
    if (from == nullptr) {
      draft.problems.error({Problem::missing_schema, interface.from,
                            fmt::format("schema '{}' is in none of the files", interface.from)});
    } else if (from == interface.into) {
      draft.problems.error({Problem::cyclic_definition, interface.from,
                            fmt::format("schema '{}' interfaces itself", interface.from)});
    } else {
      links.push_back({interface, names[from->index], names[interface.into->index], draft.limits});
      edit(*interface.into).interfaced.push_back(from);
    }
  }
  return links;
}

void check_item(Draft& draft, const Link& link, const InterfacedItem& item) {
  const Declaration found = draft.contents.find(link.from, item.name);
  if (!found) {
    // Without rules, the algorithms and constants that a REFERENCE may mean were never read.
    if (!draft.contents.has_rules && link.interface.origin == Origin::referenced) return;
    draft.problems.error(
        {Problem::undefined_name, item.name,
         fmt::format("schema {} has no declaration of '{}'", link.interface.from, item.name)});
  } else if (!can_interface(link.interface.origin, found)) {
    const bool is_use = link.interface.origin == Origin::used;
    draft.problems.error(not_found(draft.contents, link.from, item.name,
                                   is_use ? "a type or an entity" : "anything but a rule"));
  } else if (draft.contents.find(link.into, item.alias) != found) {
    draft.problems.error(
        {Problem::duplicate_name, item.alias,
         fmt::format("'{}' already means something else here; rename it with AS", item.alias)});
  }
}

void add_qualified_name(const std::string& prefix, std::string_view name,
                        const Declaration& declaration) {
  if (declaration.entity == nullptr && declaration.type == nullptr) return;
  std::vector<std::string>& names =
      edit(declaration.entity != nullptr ? declaration.entity->qualified_names
                                         : declaration.type->qualified_names);
  std::string qualified;
  qualified.reserve(prefix.size() + name.size());
  names.push_back(std::move(qualified.append(prefix).append(to_upper(name))));
}

void assign_qualified_names(Schema::Contents& contents) {
  std::vector<std::string> prefixes;
  for (const Scope& scope : contents.scopes) prefixes.push_back(to_upper(scope.name) + '.');
  for (const Entity& entity : contents.entities) {
    add_qualified_name(prefixes[entity.scope->index], entity.name, {.entity = &entity});
  }
  for (const DefinedType& type : contents.types) {
    add_qualified_name(prefixes[type.scope->index], type.name, {.type = &type});
  }
  for (const Scope& scope : contents.scopes) {
    for (const auto& [symbol, binding] : contents.scope_names[scope.index].bindings) {
      if (binding.origin == Origin::declared) continue;
      add_qualified_name(prefixes[scope.index], contents.symbols.name_of(symbol),
                         binding.declaration);
    }
  }
}

/// The main schema's names, then what the others declare, then their renamings.
void collect_all_names(Schema::Contents& contents) {
  const Namespace& main_names = contents.scope_names[contents.main_scope->index];
  contents.all_names.outer = &main_names;
  for (const bool takes_interfaced : {false, true}) {
    for (const Namespace& names : contents.scope_names) {
      if (&names == &main_names) continue;
      for (const auto& [symbol, binding] : names.bindings) {
        if ((takes_interfaced || binding.origin == Origin::declared) && !main_names.find(symbol)) {
          contents.all_names.bindings.try_emplace(symbol, binding);
        }
      }
    }
  }
}

}  // namespace

void resolve_interfaces(Draft& draft) {
  const std::vector<Link> links = links_of(draft);
  // A round takes names at least one schema further, and every other round may be spent on items.
  std::size_t rounds = 0;
  for (bool has_changed = !links.empty(); has_changed;) {
    draft.limits.require(rounds++ / 2, max_nesting, "schemas in a chain of interfaces",
                         links.front().interface.from);
    has_changed = false;
    for (const Link& link : links) has_changed |= bind_items(draft.contents, link);
    // What is asked for by name goes before what merely comes with its schema.
    if (has_changed) continue;
    for (const Link& link : links) {
      if (link.interface.items.empty()) has_changed |= bind_whole_schema(link);
    }
  }
  for (const Link& link : links) {
    for (const InterfacedItem& item : link.interface.items) check_item(draft, link, item);
  }
  assign_qualified_names(draft.contents);
  collect_all_names(draft.contents);
}

}  // namespace stepdb::express
