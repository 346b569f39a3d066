#include "express/schema.hpp"

#include <algorithm>

#include "base/digest.hpp"
#include "base/text.hpp"
#include "express/contents.hpp"

namespace stepdb::express {
namespace {

template <typename Matches>
const Attribute* first_declared(const Entity& entity, Matches matches) {
  const auto found = std::find_if(entity.attributes.begin(), entity.attributes.end(), matches);
  return found == entity.attributes.end() ? nullptr : *found;
}

template <typename HasName>
const Attribute* find_visible(const Entity& entity, HasName has_name) {
  if (const Attribute* own = first_declared(entity, has_name)) return own;
  const Attribute* found = nullptr;
  for (const Entity* ancestor : entity.lineage) {
    const auto redeclares = [&](const Attribute* other) {
      return other->original == found->original;
    };
    const Attribute* next = found == nullptr ? first_declared(*ancestor, has_name)
                                             : first_declared(*ancestor, redeclares);
    if (next != nullptr) found = next;
  }
  return found;
}

/// The entity or type of a name, even where something else of the main SCHEMA hides it.
template <typename T>
const T* find_anywhere(const Schema::Contents& contents, std::string_view name,
                       const T* Declaration::*member) {
  const Declaration first = contents.find(contents.all_names, name);
  if (!first || first.*member != nullptr) return first.*member;
  for (const Namespace& names : contents.scope_names) {
    if (const T* found = contents.find(names, name).*member) return found;
  }
  return nullptr;
}

}  // namespace

const Type& underlying(const Type& type) {
  const Type* result = &type;
  while (result->kind == TypeKind::defined) result = result->defined->type;
  return *result;
}

std::string to_string(const Type& type) {
  if (type.kind == TypeKind::entity) return type.entity->name;
  if (type.kind == TypeKind::defined) return type.defined->name;
  return one_line(type.source);
}

std::optional<std::size_t> DefinedType::place_of(std::string_view item) const {
  const std::string wanted = to_lower(item);
  const auto found = std::ranges::lower_bound(
      items_by_name, wanted, {},
      [&](std::uint32_t place) -> const std::string& { return items[place]; });
  if (found == items_by_name.end() || items[*found] != wanted) return std::nullopt;
  return *found;
}

bool DefinedType::can_hold(const Entity& entity) const {
  return std::ranges::binary_search(selected_entities, entity.index, {}, &Entity::index);
}

bool DefinedType::can_hold(const DefinedType& other) const {
  for (const DefinedType* link = &other; link != nullptr; link = link->built_on()) {
    if (std::ranges::binary_search(selected_types, link->index, {}, &DefinedType::index))
      return true;
  }
  return false;
}

bool Entity::is_a(const Entity& other) const {
  return std::find(lineage.begin(), lineage.end(), &other) != lineage.end();
}

const Attribute* Entity::find_attribute(std::string_view attribute_name) const {
  return find_visible(*this, [&](const Attribute* each) { return each->name == attribute_name; });
}

const Attribute* Entity::find_attribute(Symbol symbol) const {
  return find_visible(*this, [&](const Attribute* each) { return each->symbol == symbol; });
}

std::string digest_of(const std::vector<Source>& sources) {
  if (sources.size() == 1) return sha256(sources.front().bytes);
  std::vector<std::string> lines;
  lines.reserve(sources.size());
  for (const Source& source : sources) lines.push_back(sha256(source.bytes) + '\n');
  std::sort(lines.begin(), lines.end());
  return sha256(join(lines, ""));
}

Declaration Namespace::find(Symbol symbol) const {
  for (const Namespace* names = this; names != nullptr; names = names->outer) {
    const auto found = names->bindings.find(symbol);
    if (found != names->bindings.end()) return found->second.declaration;
  }
  return {};
}

Declaration Schema::Contents::find(const Namespace& names, std::string_view name) const {
  const std::optional<Symbol> symbol = symbols.find(name);
  return symbol ? names.find(*symbol) : Declaration{};
}

const Entity* Schema::Contents::find_entity(std::string_view name) const {
  return find_anywhere(*this, name, &Declaration::entity);
}

const DefinedType* Schema::Contents::find_type(std::string_view name) const {
  return find_anywhere(*this, name, &Declaration::type);
}

const Scope* Schema::Contents::find_scope(std::string_view name) const {
  const auto found = scope_by_name.find(to_lower(name));
  return found != scope_by_name.end() ? found->second : nullptr;
}

std::vector<Locator> Schema::Contents::locators() const {
  std::vector<Locator> result;
  result.reserve(texts.size());
  for (std::size_t i = 0; i < texts.size(); ++i) result.emplace_back(sources[i].name, texts[i]);
  return result;
}

Schema::Schema(std::unique_ptr<const Contents> contents) : contents_(std::move(contents)) {}

Schema::~Schema() = default;

const std::string& Schema::name() const {
  return contents_->main_scope->name;
}

const std::vector<Source>& Schema::sources() const {
  return contents_->sources;
}

const std::string& Schema::digest() const {
  std::call_once(contents_->digest_once, [&] { contents_->digest = digest_of(sources()); });
  return contents_->digest;
}

bool Schema::is_partial() const {
  return contents_->is_partial;
}

bool Schema::has_rules() const {
  return contents_->has_rules;
}

const std::vector<const Scope*>& Schema::scopes() const {
  return contents_->scopes.list();
}

const std::vector<const Entity*>& Schema::entities() const {
  return contents_->entities.list();
}

const std::vector<const DefinedType*>& Schema::types() const {
  return contents_->types.list();
}

const std::vector<const Attribute*>& Schema::attributes() const {
  return contents_->attributes.list();
}

const std::vector<const Algorithm*>& Schema::algorithms() const {
  return contents_->algorithms.list();
}

const std::vector<const Algorithm*>& Schema::global_rules() const {
  return contents_->global_rules;
}

const std::vector<const Constant*>& Schema::constants() const {
  return contents_->constants.list();
}

const Entity* Schema::find_entity(std::string_view name) const {
  return contents_->find_entity(name);
}

const DefinedType* Schema::find_type(std::string_view name) const {
  return contents_->find_type(name);
}

const Scope* Schema::find_scope(std::string_view name) const {
  return contents_->find_scope(name);
}

Declaration Schema::find(const Scope& scope, std::string_view name) const {
  return contents_->find(contents_->scope_names[scope.index], name);
}

Declaration Schema::find_qualified(std::string_view qualified_name) const {
  const std::size_t dot = qualified_name.find('.');
  if (dot == std::string_view::npos) return {};
  const Scope* scope = find_scope(qualified_name.substr(0, dot));
  if (scope == nullptr) return {};
  const Declaration found = find(*scope, qualified_name.substr(dot + 1));
  return {found.entity, found.type};
}

Location Schema::locate(std::string_view source) const {
  for (Locator& text : contents_->locators()) {
    if (text.holds(source)) return text.locate(source);
  }
  return {};
}

}  // namespace stepdb::express
