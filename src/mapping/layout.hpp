#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "express/schema.hpp"

// Which tables and columns an entity has. Its table holds what it declares itself; its view shows
// what it inherits too.

namespace stepdb::mapping {

/// The explicit attributes that an entity is the first to declare: those of its partial record.
std::vector<const express::Attribute*> own_attributes(const express::Entity& entity);

/// The attributes of a simple record, inherited ones first.
std::vector<const express::Attribute*> record_attributes(const express::Entity& entity);

/// A column's declared type. Each is chosen so that SQLite stores our values unchanged, and still
/// builds automatic indexes for joins on references.
enum class Affinity : std::uint8_t {
  integer,  ///< References, integers, logicals, and selects that may hold a reference.
  text,     ///< Strings, enumerations, binaries and aggregates.
  none,     ///< Numbers, since REAL would lose the sign of zero, and selects of plain values.
};

/// "INTEGER", "TEXT" or "".
std::string_view declared_type(Affinity affinity);

Affinity affinity_of(const express::Type& type);

/// Whether this is a select of non-entities, whose value's type goes in a second column.
bool has_type_column(const express::Type& type);

/// Whether an instance has no row in the entity's table where its one value is the empty string.
/// Nearly every instance of a CAD model is a representation_item without a name, so that spares a
/// sixth of all rows.
bool omits_empty_rows(const express::Entity& entity);

struct Column {
  std::string name;
  Affinity affinity = Affinity::none;
};

struct Table {
  std::string name;
  std::vector<Column> columns;  ///< The key is first.
  bool is_keyed_by_id = true;   ///< Its first column is the whole key, and SQLite's rowid.
};

/// "_entity": no EXPRESS name starts with an underscore.
std::string table_name(const express::Entity& entity);

/// `_id`, then a column for each of own_attributes(), each followed by any type column.
Table table_of(const express::Entity& entity);

struct ViewColumn {
  std::string name;
  const express::Attribute* attribute = nullptr;  ///< Explicit or inverse.
  Column stored;  ///< An explicit attribute's column in its owner's table.
};

/// What follows `_id`, `_model`, `_no` and `_type` in an entity's view.
std::vector<ViewColumn> view_columns(const express::Entity& entity);

}  // namespace stepdb::mapping
