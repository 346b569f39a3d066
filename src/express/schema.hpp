#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What the compiler makes of EXPRESS declarations. Everything is resolved, immutable and owned by
// its Schema. Names are in lower case.

namespace stepdb::express {

struct DefinedType;
struct Entity;
struct Expression;

enum class TypeKind : std::uint8_t {
  integer,
  real,
  number,
  boolean,
  logical,
  string,
  binary,
  array,
  list,
  set,
  bag,
  enumeration,
  select,  // only as what a defined type is made of
  entity,
  defined,
  aggregate,
  generic,
  generic_entity,
};

/// An aggregate's bound, or the width of a string or binary. With neither member it is `?`.
struct Bound {
  std::optional<std::int64_t> constant;
  const Expression* expression = nullptr;  ///< Where it is not a literal.
};

struct Type {
  TypeKind kind = TypeKind::generic;
  const Entity* entity = nullptr;
  /// The type that `defined` names, or that declares this `enumeration` or `select`.
  const DefinedType* defined = nullptr;
  const Type* element = nullptr;
  Bound lower;
  Bound upper;
  Bound width;
  bool is_fixed = false;
  bool has_unique_elements = false;
  bool has_optional_elements = false;
};

/// `type` with its defined types looked through: never of kind `defined`.
const Type& underlying(const Type& type);

struct DefinedType {
  std::string name;
  std::uint32_t index = 0;  ///< In Schema::types().
  const Type* type = nullptr;
  bool is_extensible = false;

  /// An enumeration's items, with those of its base and its extensions.
  std::vector<std::string> items;
  /// All that a select can hold, through nested selects, its base and its extensions.
  std::vector<const Entity*> selected_entities;
  std::vector<const DefinedType*> selected_types;  ///< None of them is a select.
};

enum class AttributeKind : std::uint8_t { explicit_, derived, inverse };

struct Attribute {
  std::string name;  ///< The new name, where it is RENAMED.
  AttributeKind kind = AttributeKind::explicit_;
  const Entity* owner = nullptr;
  const Type* type = nullptr;
  bool is_optional = false;
  /// The first declaration, for a redeclared attribute; otherwise this attribute itself.
  const Attribute* original = nullptr;

  /// An inverse holds the instances of `inverse_entity` that refer here through `inverse_of`, which
  /// is a first declaration.
  const Entity* inverse_entity = nullptr;
  const Attribute* inverse_of = nullptr;
};

struct Entity {
  std::string name;
  std::uint32_t index = 0;  ///< In Schema::entities().
  bool is_abstract = false;
  std::vector<const Entity*> supertypes;  ///< The direct ones, in SUBTYPE OF order.
  std::vector<const Entity*> subtypes;    ///< The direct ones.
  /// Every supertype, once, in the order in which Part 21 writes attributes; this entity is last.
  std::vector<const Entity*> lineage;
  /// What this entity declares or redeclares, of every kind, in declared order.
  std::vector<const Attribute*> attributes;

  /// Whether this is `other` or a subtype of it.
  bool is_a(const Entity& other) const;
};

/// An EXPRESS file, in the bytes that it was saved with.
struct Source {
  std::string name;
  std::string bytes;
};

/// One or more SCHEMA declarations, compiled together.
class Schema {
 public:
  /// The first SCHEMA that was asked for.
  const std::string& name() const;
  const std::vector<Source>& sources() const;
  /// True of the built-in core, which is known to be smaller than any protocol: what it lacks is no
  /// fault of a file.
  bool is_partial() const;

  const std::vector<const Entity*>& entities() const;
  const std::vector<const DefinedType*>& types() const;

  /// By any name that a Part 21 file may use, in any letter case; null if there is none.
  const Entity* find_entity(std::string_view name) const;
  const DefinedType* find_type(std::string_view name) const;
};

}  // namespace stepdb::express
