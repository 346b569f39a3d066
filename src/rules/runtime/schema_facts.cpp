#include "rules/runtime/schema_facts.hpp"

#include <algorithm>
#include <limits>

#include "rules/runtime/meter.hpp"

namespace stepdb::rules {
namespace {

using express::Attribute;
using express::AttributeKind;
using express::DefinedType;
using express::Entity;
using express::TypeKind;
using Names = std::vector<std::string_view>;

Kind aggregate_kind_of(TypeKind kind) {
  if (kind == TypeKind::array) return Kind::array;
  if (kind == TypeKind::set) return Kind::set;
  return kind == TypeKind::bag ? Kind::bag : Kind::list;
}

std::vector<const Entity*> with_supertypes(const std::vector<const Entity*>& entities) {
  std::vector<const Entity*> all;
  for (const Entity* entity : entities) {
    all.insert(all.end(), entity->lineage.begin(), entity->lineage.end());
  }
  std::sort(all.begin(), all.end(), [](const Entity* left, const Entity* right) {
    return std::pair(left->lineage.size(), left->index) <
           std::pair(right->lineage.size(), right->index);
  });
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

template <typename Declared>
void add_names(Names& names, const Declared& declared) {
  names.insert(names.end(), declared.qualified_names.begin(), declared.qualified_names.end());
  for (const DefinedType* select : declared.selects) {
    names.insert(names.end(), select->qualified_names.begin(), select->qualified_names.end());
  }
}

Names built_in_names(const Value& value) {
  switch (value.kind()) {
    case Kind::logical:
      if (value.logical() == Logical::unknown) return {"LOGICAL"};
      return {"BOOLEAN", "LOGICAL"};
    case Kind::integer:
      return {"INTEGER", "REAL", "NUMBER"};
    case Kind::real:
      return {"REAL", "NUMBER"};
    case Kind::string:
      return {"STRING"};
    case Kind::binary:
      return {"BINARY"};
    case Kind::array:
      return {"ARRAY"};
    case Kind::list:
    case Kind::initializer:
      return {"LIST"};
    case Kind::set:
      return {"SET", "BAG"};
    case Kind::bag:
      return {"BAG"};
    default:
      return {};
  }
}

}  // namespace

bool Shape::is_built_on(const DefinedType& other) const {
  for (const DefinedType* link = defined; link != nullptr; link = link->built_on()) {
    if (link == &other) return true;
  }
  return false;
}

std::optional<std::size_t> Layout::slot_of(const Attribute& attribute) const {
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    if (slots[slot].attribute == attribute.original) return slot;
  }
  return std::nullopt;
}

const Attribute* Layout::find(const Attribute* declared, express::Symbol name) const {
  if (declared != nullptr && !is_a(*declared->owner)) declared = nullptr;
  for (auto entity = entities.rbegin(); entity != entities.rend() && !declared; ++entity) {
    declared = (*entity)->find_attribute(name);
  }
  if (declared == nullptr) return nullptr;

  const Attribute* deciding = declared->original;
  for (const Entity* entity : entities) {
    for (const Attribute* attribute : entity->attributes) {
      // Of two siblings' redeclarations, the one that derives the value decides.
      const bool yields =
          deciding->kind == AttributeKind::derived && attribute->kind != AttributeKind::derived;
      if (attribute->original == declared->original && !yields) deciding = attribute;
    }
  }
  return deciding;
}

SchemaFacts::SchemaFacts(const mapping::Population& population, const ModelFacts& model_facts)
    : population_(population),
      model_facts_(model_facts),
      stored_layouts_(population.types.all().size()) {
  shapes_.push_back(std::make_unique<Shape>());
  shapes_.back()->element = shapes_.back().get();
}

const Shape& SchemaFacts::shape_of(const express::Type& type) {
  if (type.kind == TypeKind::defined) return shape_of(*type.defined);
  return add_shape(&type, type, nullptr, false);
}

const Shape& SchemaFacts::shape_of(const DefinedType& type) {
  return add_shape(&type, express::underlying(*type.type), &type, true);
}

const Shape& SchemaFacts::chosen_shape_of(const DefinedType& type) {
  // Any address that only this type has will do as the key.
  const ShapeId id = add_shape(&type.selects, express::underlying(*type.type), &type, true).id;
  shapes_[id]->is_chosen = true;
  return shape(id);
}

const Shape& SchemaFacts::shape_named(std::string_view name) {
  const Shape*& known = shapes_by_name_[name];
  if (known == nullptr) {
    const DefinedType* type = population_.schema().find_type(name);
    known = type != nullptr ? &chosen_shape_of(*type) : &shape(0);
  }
  return *known;
}

const Shape& SchemaFacts::add_shape(const void* key, const express::Type& type,
                                    const DefinedType* defined, bool has_own_bounds) {
  if (const auto known = shapes_by_type_.find(key); known != shapes_by_type_.end()) {
    return *known->second;
  }
  if (shapes_.size() > std::numeric_limits<ShapeId>::max()) {
    fail("it uses more types than the limit of " + std::to_string(shapes_.size()));
  }
  const auto id = static_cast<ShapeId>(shapes_.size());
  Shape& added = *shapes_.emplace_back(std::make_unique<Shape>(Shape{
      id, type.kind, &type, defined, &shape(0), aggregate_kind_of(type.kind), has_own_bounds}));
  shapes_by_type_.emplace(key, &added);
  if (type.element == nullptr) return added;
  added.element = type.element->kind == TypeKind::defined
                      ? &shape_of(*type.element->defined)
                      : &add_shape(type.element, *type.element, nullptr, has_own_bounds);
  return added;
}

Layout& SchemaFacts::add_layout(std::vector<const Entity*> entities) {
  Layout& layout = layouts_.emplace_back();
  layout.key = key_count_++;
  layout.entities = std::move(entities);
  layout.membership.resize(population_.schema().entities().size());
  for (const Entity* entity : layout.entities) layout.membership[entity->index] = true;
  return layout;
}

void SchemaFacts::add_slot(Layout& layout, const Attribute* attribute) {
  if (attribute == nullptr) {
    layout.slots.push_back({nullptr, &shape(0), false});
    return;
  }
  const Attribute& deciding = *layout.find(attribute, attribute->symbol);
  // A select that is narrowed to one of its types is still written with that type's name, and
  // reading takes such a name under any shape.
  layout.slots.push_back(
      {attribute, &shape_of(*deciding.type), deciding.kind == AttributeKind::derived});
}

const Layout& SchemaFacts::add_stored_layout(const mapping::InstanceType& type) {
  Layout& layout = add_layout(with_supertypes(type.entities));
  layout.is_doubtful = population_.schema().is_partial() && !type.is_known();
  for (const mapping::Slot& slot : type.slots) add_slot(layout, slot.attribute);
  stored_layouts_[type.index] = &layout;
  return layout;
}

const Layout& SchemaFacts::layout_of(const std::vector<const Entity*>& entities) {
  std::vector<const Entity*> all = with_supertypes(entities);
  const Layout*& known = constructed_layouts_[all];
  if (known != nullptr) return *known;
  Layout& layout = add_layout(std::move(all));
  for (const Entity* entity : layout.entities) {
    for (const Attribute* attribute : entity->attributes) {
      if (attribute->kind == AttributeKind::explicit_ && attribute->original == attribute) {
        add_slot(layout, attribute);
      }
    }
  }
  known = &layout;
  return layout;
}

const Layout& SchemaFacts::combination(const Layout& left, const Layout& right) {
  const Layout*& known = combinations_[std::uint64_t{left.key} << 32U | right.key];
  if (known == nullptr) {
    std::vector<const Entity*> entities = left.entities;
    entities.insert(entities.end(), right.entities.begin(), right.entities.end());
    known = &layout_of(entities);
  }
  return *known;
}

TypeKey SchemaFacts::simple_type_key(const Value& value) {
  const bool is_unknown = value.is(Kind::logical) && value.logical() == Logical::unknown;
  const std::uint32_t traits = std::uint32_t{value.shape()} << 16U |
                               static_cast<std::uint32_t>(value.kind()) << 1U |
                               (is_unknown ? 1U : 0U);
  const auto [place, is_new] = simple_keys_.try_emplace(traits, key_count_);
  if (is_new) ++key_count_;
  return place->second;
}

std::vector<std::string_view> SchemaFacts::type_names(const Value& value) {
  Names names = built_in_names(value);
  if (value.is_entity()) {
    for (const Entity* entity : layout_of(value).entities) add_names(names, *entity);
  }
  for (const DefinedType* link = shape(value.shape()).defined; link; link = link->built_on()) {
    add_names(names, *link);
  }
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

}  // namespace stepdb::rules
