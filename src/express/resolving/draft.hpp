#pragma once

#include <deque>
#include <optional>
#include <string_view>
#include <vector>

#include "express/compiler.hpp"
#include "express/contents.hpp"
#include "express/problems.hpp"
#include "express/resolving/size_limits.hpp"

// A schema on its way through the compiler.
//
// The parser builds the final structures at once, in Schema::Contents, and leaves out only what a
// name stands for. The names that wait for that are in the drafts below; in a Type of kind
// `defined` with no `defined`; and in the expressions. The later passes fill the structures in
// where they stand, so there is one tree and nothing is copied. Each pass reports what is wrong and
// leaves something harmless in its place, so that the next can run and one run finds many errors.

namespace stepdb::express {

/// A name as it is written in the text; empty if it was left out.
using Name = std::string_view;

struct InterfacedItem {
  Name name;
  Name alias;  ///< The same, unless it has an AS.
};

struct Interface {
  const Scope* into = nullptr;
  Origin origin = Origin::used;
  Name from;
  std::vector<InterfacedItem> items;  ///< Empty for the whole schema.
};

/// `attribute`, or `SELF\entity.attribute`, or an inverse's `entity.attribute`.
struct AttributeName {
  Name entity;
  Name attribute;
};

struct AttributeDraft {
  Attribute* attribute = nullptr;
  AttributeName declared;
  AttributeName inverse_of;
};

struct EntityDraft {
  Entity* entity = nullptr;
  const Namespace* names = nullptr;
  std::vector<Name> supertypes;
  std::vector<AttributeDraft> attributes;
  std::vector<std::vector<AttributeName>> unique_rules;
};

/// The entities of the expression are named by their `source`.
struct ConstraintDraft {
  SupertypeConstraint constraint;
  const Namespace* names = nullptr;
  Name entity;
  bool is_abstract = false;
  std::vector<Name> total_over;
};

struct TypeDraft {
  DefinedType* type = nullptr;
  const Namespace* names = nullptr;
  Name base;
  bool holds_entities_only = false;  ///< A GENERIC_ENTITY select.
  std::vector<Name> listed;          ///< An enumeration's own items, or a select's own members.
};

struct AlgorithmDraft {
  Algorithm* algorithm = nullptr;
  Namespace names;
  std::vector<Name> extents;
};

struct Draft {
  Schema::Contents& contents;
  const CompileOptions& options;
  Problems problems;
  SizeLimits limits{options.is_new || options.refuses_malformed_rules};

  std::vector<Interface> interfaces;
  std::vector<ConstraintDraft> constraints;
  /// These three are by index.
  std::deque<EntityDraft> entities;
  std::deque<TypeDraft> types;
  std::deque<AlgorithmDraft> algorithms;
};

/// The passes, in order.
void parse_file(Draft& draft, const std::string& text);
void resolve_interfaces(Draft& draft);
void resolve_types(Draft& draft);
void resolve_entities(Draft& draft);
void resolve_bodies(Draft& draft);
/// Does something only where there is a `data_sections_schema`.
void qualify_rival_names(Schema::Contents& contents);

/// Says that `name` is not a `what`: nothing has that name, or something of another kind.
Flaw not_found(const Schema::Contents& contents, const Namespace& names, Name name,
               std::string_view what);

/// Reports what not_found() says of a type or an entity as an error, with any name that is near.
void report_not_found(Draft& draft, Flaw flaw);

/// Resolves the name that `type`, or its innermost element, was written as. If there is no such
/// entity or type, it becomes GENERIC and the flaw is returned.
std::optional<Flaw> resolve_type(const Schema::Contents& contents, const Namespace& names,
                                 const Type& type);

/// A node whose evaluation fails with this message.
Expression& invalid_expression(Arena& arena, const Flaw& flaw);

/// Makes every run of an algorithm fail with this message.
void spoil(Algorithm& algorithm, Arena& arena, const Flaw& flaw);
bool is_spoiled(const Algorithm& algorithm);

}  // namespace stepdb::express
