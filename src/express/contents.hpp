#pragma once

#include <deque>
#include <mutex>
#include <new>
#include <unordered_map>
#include <vector>

#include "base/arena.hpp"
#include "express/problems.hpp"
#include "express/resolving/symbols.hpp"
#include "express/syntax.hpp"

// What a Schema is made of. Only the compiler includes this.

namespace stepdb::express {

/// The compiled structures point to each other as const, since that is how their users see them.
/// None is a const object, so the compiler may go on filling them in through this.
template <typename T>
T& edit(const T& unfinished) {
  return const_cast<T&>(unfinished);
}

template <typename T>
T& create(Arena& arena) {
  return *new (arena.allocate<T>(1).data()) T;
}

/// Declarations of one kind, which stay where they are and know their place.
template <typename T>
class DeclarationList {
 public:
  T& add() {
    T& item = items_.emplace_back();
    item.index = static_cast<std::uint32_t>(list_.size());
    list_.push_back(&item);
    return item;
  }

  const std::vector<const T*>& list() const { return list_; }
  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }

 private:
  std::deque<T> items_;
  std::vector<const T*> list_;
};

/// How a name came into a scope, the strongest way first.
enum class Origin : std::uint8_t { declared, used, referenced };

struct Binding {
  Declaration declaration;
  Origin origin = Origin::declared;
};

/// The declarations of a SCHEMA, with those that it interfaces, or those nested in an algorithm.
struct Namespace {
  const Namespace* outer = nullptr;
  std::unordered_map<Symbol, Binding> bindings;

  /// Here, or else further out.
  Declaration find(Symbol symbol) const;
};

struct Schema::Contents {
  std::vector<Source> sources;
  std::deque<std::string> texts;  ///< The sources, decoded.
  bool is_partial = false;
  bool has_rules = true;
  const Scope* main_scope = nullptr;

  Arena arena;
  SymbolTable symbols;
  DeclarationList<Scope> scopes;
  DeclarationList<Entity> entities;
  DeclarationList<DefinedType> types;
  DeclarationList<Attribute> attributes;
  DeclarationList<Algorithm> algorithms;
  DeclarationList<Constant> constants;
  std::vector<const Algorithm*> global_rules;

  std::unordered_map<std::string, const Scope*> scope_by_name;
  std::deque<Namespace> scope_names;  ///< By Scope::index.
  /// What each name means in the main SCHEMA, or else in the first other one that has it.
  Namespace all_names;
  std::unordered_map<Symbol, const DefinedType*> enumeration_of_item;
  std::vector<bool> is_attribute_name;  ///< By Symbol.

  mutable std::once_flag digest_once;
  mutable std::string digest;

  Declaration find(const Namespace& names, std::string_view name) const;
  const Entity* find_entity(std::string_view name) const;
  const DefinedType* find_type(std::string_view name) const;
  const Scope* find_scope(std::string_view name) const;
  std::vector<Locator> locators() const;
};

}  // namespace stepdb::express
