#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

// What the compiler makes of EXPRESS declarations. Everything is resolved, immutable and owned by
// its Schema. Names are in lower case. A member called `source` views the EXPRESS text that the
// thing was written as, in UTF-8; Schema::locate() says where that stands. Expressions and
// algorithms are in syntax.hpp.

namespace stepdb::express {

struct Algorithm;
struct Constant;
struct DefinedType;
struct Entity;
struct Expression;
struct Scope;

/// A small number that stands for a name: equal names have equal symbols throughout a Schema.
using Symbol = std::uint32_t;

/// Chains of supertypes and of defined types, and the nesting of types, supertype expressions and
/// statements, go no deeper than this, so code may recurse over them.
constexpr int max_nesting = 200;

/// An expression that stands outside any algorithm, and so needs a frame of its own.
struct Formula {
  const Expression* expression = nullptr;
  std::uint32_t frame_size = 0;  ///< The slots that its QUERY variables take.
};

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
  /// Where it is not a literal. In an attribute's type it may use SELF and its attributes. In the
  /// type of an algorithm's variable or result it runs in that algorithm's frame.
  const Expression* expression = nullptr;
  std::uint32_t frame_size = 0;  ///< As in Formula, outside an algorithm.
};

struct Type {
  TypeKind kind = TypeKind::generic;
  const Entity* entity = nullptr;
  /// The type that `defined` names, or that declares this `enumeration` or `select`.
  const DefinedType* defined = nullptr;
  const Type* element = nullptr;
  Bound lower;  ///< 0 for a LIST, SET or BAG without bounds; `?` for an ARRAY without them.
  Bound upper;
  Bound width;  ///< For a REAL, its precision.
  bool is_fixed = false;
  bool has_unique_elements = false;  ///< Declared UNIQUE; false of a SET.
  bool has_optional_elements = false;
  std::string_view source;
};

/// `type` with its defined types looked through: never of kind `defined`.
const Type& underlying(const Type& type);

/// ARRAY, LIST, SET, BAG or AGGREGATE: the kinds that have an `element`.
inline bool is_aggregate(TypeKind kind) {
  return (kind >= TypeKind::array && kind <= TypeKind::bag) || kind == TypeKind::aggregate;
}

/// As EXPRESS spells it: "LIST [1:3] OF length_measure".
std::string to_string(const Type& type);

/// One clause of a WHERE.
struct WhereRule {
  std::string label;        ///< "wr" and its place in the WHERE, from 1, if none was written.
  Formula condition;        ///< In a global rule it runs in the rule's frame, after the statements.
  std::string_view source;  ///< Without the label.
};

struct DefinedType {
  std::string name;
  std::uint32_t index = 0;  ///< In Schema::types().
  const Type* type = nullptr;
  bool is_extensible = false;
  const DefinedType* based_on = nullptr;

  /// An enumeration's items, with those of its base and its extensions.
  std::vector<std::string> items;
  std::vector<std::uint32_t> items_by_name;  ///< Their places, in the order of their names.
  /// What a select, its base and its extensions list: types of kind `entity` or `defined`.
  std::vector<const Type*> members;
  /// All that a select can hold, through nested selects, its base and its extensions. In order of
  /// index.
  std::vector<const Entity*> selected_entities;
  std::vector<const DefinedType*> selected_types;  ///< None of them is a select.
  /// A select that is EXTENSIBLE, or has such a select nested in it.
  bool is_open = false;

  std::vector<WhereRule> where_rules;

  /// See the members of Entity with these names.
  std::vector<std::string> qualified_names;
  std::vector<const DefinedType*> selects;
  const Scope* scope = nullptr;
  std::string_view source;

  /// The defined type that this one is declared as; null if it is declared as anything else.
  const DefinedType* built_on() const {
    return type->kind == TypeKind::defined ? type->defined : nullptr;
  }
  /// Where an item, in any letter case, is among `items`.
  std::optional<std::size_t> place_of(std::string_view item) const;
  /// Whether this very entity is among `selected_entities`.
  bool can_hold(const Entity& entity) const;
  /// Whether that type, or one that it is built on, is among `selected_types`.
  bool can_hold(const DefinedType& other) const;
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

  Formula derivation;       ///< Of a derived attribute.
  std::uint32_t index = 0;  ///< In Schema::attributes().
  Symbol symbol = 0;        ///< Of `name`.
  std::string_view source;
};

/// One clause of a UNIQUE.
struct UniqueRule {
  std::string label;  ///< "ur" and its place, from 1, if none was written.
  /// Of any kind. Empty if the rule is flawed, so that it cannot be evaluated.
  std::vector<const Attribute*> attributes;
  std::string_view source;  ///< Without the label.
};

/// What follows SUPERTYPE OF.
struct SupertypeExpression {
  enum class Kind : std::uint8_t { entity, one_of, and_, and_or };

  Kind kind = Kind::entity;
  const Entity* entity = nullptr;
  std::vector<SupertypeExpression> operands;
  std::string_view source;
};

/// An entity's own SUPERTYPE OF, or a SUBTYPE_CONSTRAINT for it.
struct SupertypeConstraint {
  std::string name;  ///< Empty for the entity's own.
  std::optional<SupertypeExpression> expression;
  std::vector<const Entity*> total_over;
};

struct Entity {
  std::string name;
  std::uint32_t index = 0;                ///< In Schema::entities().
  bool is_abstract = false;               ///< By its own declaration or by a SUBTYPE_CONSTRAINT.
  std::vector<const Entity*> supertypes;  ///< The direct ones, in SUBTYPE OF order.
  std::vector<const Entity*> subtypes;    ///< The direct ones.
  /// Every supertype, once, in the order in which Part 21 writes attributes; this entity is last.
  std::vector<const Entity*> lineage;
  /// What this entity declares or redeclares, of every kind, in declared order.
  std::vector<const Attribute*> attributes;

  std::vector<WhereRule> where_rules;
  std::vector<UniqueRule> unique_rules;
  std::vector<SupertypeConstraint> constraints;

  /// What TYPEOF calls it, in upper case: "DECLARING_SCHEMA.NAME" first, then any names that it
  /// has in schemas that interface it.
  std::vector<std::string> qualified_names;
  /// The selects that list this very entity, however deeply nested, and the types defined as one
  /// of those. TYPEOF has their names too. Those of supertypes are not repeated here.
  std::vector<const DefinedType*> selects;
  const Scope* scope = nullptr;  ///< The SCHEMA that declares it.
  std::string_view source;

  /// Whether this is `other` or a subtype of it.
  bool is_a(const Entity& other) const;

  /// The declaration, own or inherited, that a lower-case name means here: the last redeclaration
  /// of the first attribute to have that name. Null if there is none.
  const Attribute* find_attribute(std::string_view attribute_name) const;
  const Attribute* find_attribute(Symbol symbol) const;
};

/// What a name stands for. At most one member is set.
struct Declaration {
  const Entity* entity = nullptr;
  const DefinedType* type = nullptr;
  const Algorithm* algorithm = nullptr;
  const Constant* constant = nullptr;

  bool operator==(const Declaration&) const = default;
  explicit operator bool() const { return *this != Declaration{}; }
};

/// One SCHEMA declaration.
struct Scope {
  std::string name;
  std::string version;                   ///< The string after the name, if there is one.
  std::uint32_t index = 0;               ///< In Schema::scopes().
  std::string_view source;               ///< Its name.
  std::vector<const Scope*> interfaced;  ///< Those of its USE FROM and REFERENCE FROM.
};

/// An empty SCHEMA of this name says that the others govern the DATA sections that name them. Where
/// they declare one name differently, each but the first is then called `schema__name`. Being text,
/// it is stored and bagged with the rest, so a model is always read as it was when it was imported.
constexpr std::string_view data_sections_schema = "step_data_sections";

/// An EXPRESS file, in the bytes that it was saved with.
struct Source {
  std::string name;
  std::string bytes;
};

/// The SHA-256 of the one source; of several, the SHA-256 of their sorted hashes, a line each.
std::string digest_of(const std::vector<Source>& sources);

/// One or more SCHEMA declarations, compiled together. Any number of threads may read it.
class Schema {
 public:
  struct Contents;
  explicit Schema(std::unique_ptr<const Contents> contents);
  ~Schema();

  /// The first SCHEMA that was asked for.
  const std::string& name() const;
  const std::vector<Source>& sources() const;
  /// digest_of(sources()), computed when first asked for.
  const std::string& digest() const;
  /// True of the built-in core, which is known to be smaller than any protocol: what it lacks is no
  /// fault of a file.
  bool is_partial() const;
  /// False at Depth::declarations, which leaves out rules, algorithms, constants and derivations.
  bool has_rules() const;

  /// These lists are in declared order, over all scopes.
  const std::vector<const Scope*>& scopes() const;
  const std::vector<const Entity*>& entities() const;
  const std::vector<const DefinedType*>& types() const;
  const std::vector<const Attribute*>& attributes() const;
  /// Functions, procedures and global rules, nested ones too.
  const std::vector<const Algorithm*>& algorithms() const;
  const std::vector<const Algorithm*>& global_rules() const;
  const std::vector<const Constant*>& constants() const;

  /// By any name that a Part 21 file may use, in any letter case; null if there is none.
  const Entity* find_entity(std::string_view name) const;
  const DefinedType* find_type(std::string_view name) const;

  /// The look-ups below take any letter case too.
  const Scope* find_scope(std::string_view name) const;
  /// What a name means in one SCHEMA, whether declared there or interfaced.
  Declaration find(const Scope& scope, std::string_view name) const;
  /// The entity or type that has "SCHEMA.NAME" among its qualified_names.
  Declaration find_qualified(std::string_view qualified_name) const;

  /// Where a `source` starts; an empty Location for any other text. It counts lines, so it is slow.
  Location locate(std::string_view source) const;

  /// For the compiler only.
  const Contents& contents() const { return *contents_; }

 private:
  std::unique_ptr<const Contents> contents_;
};

/// A `source` as one line, without its remarks.
std::string one_line(std::string_view source);

}  // namespace stepdb::express
