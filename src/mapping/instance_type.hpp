#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "express/schema.hpp"
#include "part21/record.hpp"
#include "stepdb/base/finding.hpp"

namespace stepdb::mapping {

/// What one of a record's values means.
struct Slot {
  /// The first declaration; null for a value that the schema has no attribute for.
  const express::Attribute* attribute = nullptr;
  /// What entities of this instance redeclare it as, explicit or derived, supertypes first.
  std::vector<const express::Attribute*> redeclarations;
  bool is_derived = false;   ///< Redeclared as DERIVE, so that the file must have `*`.
  bool is_optional = false;  ///< OPTIONAL here and in every redeclaration.
  /// The role's names. With no attribute: the partial's name and the value's place in the record.
  std::string entity_name;
  std::string attribute_name;
};

/// A way in which a record's names or counts disagree with the schema, whatever its values.
struct FormFault {
  std::string rule;
  FindingKind kind = FindingKind::entity;
  std::string message;
};

/// What all records have in common that are written with the same names and numbers of values.
/// Those need not agree with the schema: an instance always has exactly the values of its record.
struct InstanceType {
  std::uint32_t index = 0;  ///< In its TypeTable.
  std::string name;         ///< The lower-case entity name; the leaves joined by '+' if complex.
  std::string form;         ///< The partials and their counts: "DIRECTION/2", "(A/0 B/1)".
  bool is_complex = false;
  std::vector<part21::Partial> partials;
  std::vector<Slot> slots;  ///< One for each value.

  /// Every entity that such an instance is an instance of, supertypes first.
  std::vector<const express::Entity*> entities;
  std::vector<const express::Entity*> leaves;
  /// The partials that the schema has no entity for, in lower case.
  std::vector<std::string> unknown_names;
  std::vector<bool> membership;  ///< By Entity::index.
  std::vector<FormFault> faults;
  /// What slot_of() goes by where there are too many slots to search.
  std::unordered_map<const express::Attribute*, std::size_t> slot_by_attribute;

  bool is_a(const express::Entity& entity) const { return membership[entity.index]; }
  bool is_known() const { return unknown_names.empty(); }

  /// Where an attribute's value stands, given any of its declarations. Nothing if it is not
  /// explicit, not this type's, or missing from the record.
  std::optional<std::size_t> slot_of(const express::Attribute& attribute) const;
};

/// The instance types met so far. Each stays where it is for as long as the table lives.
class TypeTable {
 public:
  explicit TypeTable(std::shared_ptr<const express::Schema> schema);

  const InstanceType& type_of(const part21::Record& record);
  const InstanceType& type_of_form(std::string_view form);

  const std::shared_ptr<const express::Schema>& schema() const { return schema_; }
  const std::deque<InstanceType>& all() const { return types_; }

 private:
  std::shared_ptr<const express::Schema> schema_;
  std::deque<InstanceType> types_;
  std::unordered_multimap<std::size_t, const InstanceType*> by_hash_;
  Arena names_;
};

}  // namespace stepdb::mapping
