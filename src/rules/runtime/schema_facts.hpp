#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "mapping/population.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/values/value.hpp"

namespace stepdb::rules {

/// A declared type, in the form that reading and converting values needs.
struct Shape {
  ShapeId id = 0;
  express::TypeKind kind = express::TypeKind::generic;  ///< Never `defined`.
  const express::Type* type = nullptr;                  ///< With defined types looked through.
  const express::DefinedType* defined = nullptr;
  const Shape* element = nullptr;
  Kind aggregate_kind = Kind::list;  ///< Of an ARRAY, LIST, SET or BAG.
  /// It is a defined type, or the elements of one, so its bounds depend on no instance or variable.
  bool has_own_bounds = false;
  /// It is that of a value in a select, such as A(1.), whose type is part of what it is.
  bool is_chosen = false;

  /// Whether it is the defined type `other`, or is built on it.
  bool is_built_on(const express::DefinedType& other) const;
};

/// A small number for each different result of TYPEOF.
using TypeKey = std::uint32_t;

/// The entities of an instance, stored or constructed, and what its values are.
struct Layout {
  TypeKey key = 0;
  /// Supertypes first. Equal sets of entities are in equal order.
  std::vector<const express::Entity*> entities;
  std::vector<bool> membership;  ///< By Entity::index.

  struct Slot {
    const express::Attribute* attribute = nullptr;  ///< The first declaration, if there is one.
    const Shape* shape = nullptr;
    bool is_derived = false;
  };
  std::vector<Slot> slots;

  /// Under the built-in core, it has parts that the core lacks.
  bool is_doubtful = false;

  bool is_a(const express::Entity& entity) const { return membership[entity.index]; }
  std::optional<std::size_t> slot_of(const express::Attribute& attribute) const;

  /// The declaration that decides an attribute's value here; null if there is no such attribute.
  /// The name counts where `declared` is null or is another entity's.
  const express::Attribute* find(const express::Attribute* declared, express::Symbol name) const;
};

/// One evaluator's shapes and layouts, each made when it is first needed.
class SchemaFacts {
 public:
  SchemaFacts(const mapping::Population& population, const ModelFacts& model_facts);

  const Shape& shape(ShapeId id) const { return *shapes_[id]; }
  const Shape& shape_of(const express::Type& type);
  const Shape& shape_of(const express::DefinedType& type);
  /// For a value of this type that a select holds.
  const Shape& chosen_shape_of(const express::DefinedType& type);
  /// The same for the name of a typed value. With no such type, the shape that fits everything.
  const Shape& shape_named(std::string_view name);

  const Layout& layout_of(Index instance) {
    const Layout* layout = stored_layouts_[model_facts_.type_of(instance)];
    return layout != nullptr ? *layout : add_stored_layout(*population_.instances[instance].type);
  }
  const Layout& layout_of(const Value& entity) {
    return entity.is(Kind::instance) ? layout_of(entity.instance()) : *entity.cell().layout;
  }
  /// For a constructed instance of these entities and their supertypes.
  const Layout& layout_of(const std::vector<const express::Entity*>& entities);
  const Layout& combination(const Layout& left, const Layout& right);

  TypeKey type_key(const Value& value) {
    return value.is_entity() ? layout_of(value).key : simple_type_key(value);
  }
  /// What TYPEOF gives, without repeats.
  std::vector<std::string_view> type_names(const Value& value);

 private:
  const Shape& add_shape(const void* key, const express::Type& type,
                         const express::DefinedType* defined, bool has_own_bounds);
  Layout& add_layout(std::vector<const express::Entity*> entities);
  const Layout& add_stored_layout(const mapping::InstanceType& type);
  void add_slot(Layout& layout, const express::Attribute* attribute);
  TypeKey simple_type_key(const Value& value);

  const mapping::Population& population_;
  const ModelFacts& model_facts_;
  std::vector<std::unique_ptr<Shape>> shapes_;
  std::unordered_map<const void*, const Shape*> shapes_by_type_;
  std::unordered_map<std::string_view, const Shape*> shapes_by_name_;

  std::deque<Layout> layouts_;
  std::vector<const Layout*> stored_layouts_;
  std::map<std::vector<const express::Entity*>, const Layout*> constructed_layouts_;
  std::unordered_map<std::uint64_t, const Layout*> combinations_;
  std::unordered_map<std::uint32_t, TypeKey> simple_keys_;
  TypeKey key_count_ = 0;
};

}  // namespace stepdb::rules
