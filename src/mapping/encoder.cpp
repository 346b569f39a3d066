#include "mapping/encoder.hpp"

#include <cmath>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "mapping/layout.hpp"
#include "mapping/type_kinds.hpp"

namespace stepdb::mapping {
namespace {

using express::Type;
using express::TypeKind;
using part21::Value;
using part21::ValueKind;

bool is_absent(const Value& value) {
  return value.is(ValueKind::unset) || value.is(ValueKind::derived) ||
         value.is(ValueKind::verbatim);
}

/// Whether `value` is stored as JSON where `type` is expected.
bool needs_json(const Value& value, const Type& type) {
  if (is_absent(value)) return false;
  if (is_choice(type)) return !value.is(ValueKind::reference);
  return is_list(type);
}

bool is_whole(double real) {
  return std::trunc(real) == real && std::abs(real) < 0x1p63;
}

std::optional<SqlValue> logical_named(std::string_view name) {
  if (name == "T" || name == "TRUE") return SqlValue::of_integer(1);
  if (name == "F" || name == "FALSE") return SqlValue::of_integer(0);
  if (name == "U" || name == "UNKNOWN") return SqlValue::of_text("unknown");
  return std::nullopt;
}

/// What a value is worth with no schema to go by.
SqlValue as_written(const Value& value, Arena& arena) {
  switch (value.kind()) {
    case ValueKind::integer:
      return SqlValue::of_integer(value.integer());
    case ValueKind::real:
      return SqlValue::of_real(value.real());
    case ValueKind::string:
    case ValueKind::binary:
      return SqlValue::of_text(value.text());
    case ValueKind::enumeration:
      return SqlValue::of_text(arena.copy(to_lower(value.text())));
    default:
      return {};
  }
}

bool is_written_as(const Value& value, TypeKind kind) {
  switch (value.kind()) {
    case ValueKind::integer:
      return kind == TypeKind::integer || kind == TypeKind::number;
    case ValueKind::real:
      return kind == TypeKind::real || kind == TypeKind::number;
    case ValueKind::string:
      return kind == TypeKind::string;
    case ValueKind::binary:
      return kind == TypeKind::binary;
    case ValueKind::enumeration:
      return kind == TypeKind::enumeration;
    default:
      return value.is(ValueKind::unset);
  }
}

/// The reading of a value of the wrong kind. It is one that the column's affinity leaves alone,
/// and never an integer that could be taken for an `_id`.
SqlValue nearest(const SqlValue& given, const Type& type, Arena& arena) {
  const bool is_text = given.is(SqlValue::Kind::text);
  if (given.is(SqlValue::Kind::null) || type.kind == TypeKind::generic) return given;
  if (affinity_of(type) == Affinity::text) {
    std::string digits;
    if (given.is(SqlValue::Kind::integer)) append_json_integer(digits, given.integer());
    if (given.is(SqlValue::Kind::real)) append_json_real(digits, given.real());
    return is_text ? given : SqlValue::of_text(arena.copy(digits));
  }
  if (is_text) return {};
  if (type.kind == TypeKind::real) return SqlValue::of_real(static_cast<double>(given.integer()));
  if (type.kind != TypeKind::integer) return {};
  return is_whole(given.real()) ? SqlValue::of_integer(static_cast<std::int64_t>(given.real()))
                                : given;
}

void write_json(JsonWriter& json, const SqlValue& value) {
  switch (value.kind()) {
    case SqlValue::Kind::integer:
      return json.integer(value.integer());
    case SqlValue::Kind::real:
      return json.real(value.real());
    case SqlValue::Kind::text:
      return json.string(value.text());
    case SqlValue::Kind::null:
      json.null();
  }
}

}  // namespace

Encoded Encoder::encode(const Value& value, const Type& type, Arena& arena) {
  is_exact_ = true;
  StoredValue stored;
  if (!has_type_column(type)) {
    stored.value = plain(value, express::underlying(type), arena);
  } else if (value.is(ValueKind::typed)) {
    stored.type_name = SqlValue::of_text(arena.copy(to_lower(value.type_name())));
    const Type& inside = type_inside(value);
    stored.value = &inside == &anything_ ? as_written(value.inner(), arena)
                                         : plain(value.inner(), inside, arena);
  } else if (value.is(ValueKind::list)) {
    stored.value = plain(value, anything_, arena);
  } else if (!value.is(ValueKind::unset)) {
    stored.value = inexact(as_written(value, arena));
  }
  return {stored, is_exact_};
}

SqlValue Encoder::plain(const Value& value, const Type& type, Arena& arena) {
  if (!needs_json(value, type)) return scalar(value, type, arena);
  text_.clear();
  append(value, type, arena);
  return SqlValue::of_text(arena.copy(text_));
}

SqlValue Encoder::scalar(const Value& value, const Type& type, Arena& arena) {
  if (value.is(ValueKind::reference)) {
    if (!value.is_resolved() || !may_be_reference(type)) return inexact({});
    return SqlValue::of_integer(first_id_ + value.target());
  }
  if (is_written_as(value, type.kind)) return as_written(value, arena);
  if (value.is(ValueKind::typed)) return inexact(scalar(value.inner(), type, arena));
  if (value.is(ValueKind::enumeration) && is_logical(type)) {
    const std::optional<SqlValue> logical = logical_named(value.text());
    return logical && value.text().size() == 1 ? *logical : inexact(logical.value_or(SqlValue()));
  }
  return inexact(nearest(as_written(value, arena), type, arena));
}

void Encoder::append(const Value& value, const Type& type, Arena& arena) {
  if (value.is(ValueKind::real) && type.kind == TypeKind::real) {
    json_.real(value.real());  // Most of a CAD file comes this way.
  } else if (!needs_json(value, type)) {
    write_json(json_, scalar(value, type, arena));
  } else if (is_choice(type)) {
    append_typed(value, arena);
  } else {
    append_list(value, type, arena);
  }
}

void Encoder::append_typed(const Value& value, Arena& arena) {
  const bool is_typed = value.is(ValueKind::typed);
  const Value& inner = is_typed ? value.inner() : value;
  const Type& type = is_typed ? type_inside(value) : anything_;
  is_exact_ = is_exact_ && is_typed;
  json_.begin_typed(is_typed ? to_lower(value.type_name()) : "");
  if (&type != &anything_) {
    append(inner, type, arena);
  } else if (inner.is(ValueKind::list)) {
    append_list(inner, anything_, arena);
  } else {
    write_json(json_, scalar(inner, anything_, arena));
  }
  json_.end_typed();
}

void Encoder::append_list(const Value& value, const Type& type, Arena& arena) {
  const Type& element = type.element == nullptr ? anything_ : express::underlying(*type.element);
  if (value.is(ValueKind::typed) && !is_choice(element)) {
    is_exact_ = false;
    return append(value.inner(), type, arena);
  }
  // A lone value where a list is expected reads as a list of one. A type may be a list of itself,
  // so the value is wrapped once and not for each level.
  is_exact_ = is_exact_ && value.is(ValueKind::list);
  json_.begin_list();
  if (value.is(ValueKind::list)) {
    for (const Value& item : value.items()) append(item, element, arena);
  } else {
    append(value, is_list(element) ? anything_ : element, arena);
  }
  json_.end_list();
}

const Type& Encoder::type_inside(const Value& typed) {
  const express::DefinedType* defined = schema_.find_type(typed.type_name());
  if (defined != nullptr) return express::underlying(*defined->type);
  is_exact_ = false;
  return anything_;
}

SqlValue Encoder::inexact(SqlValue value) {
  is_exact_ = false;
  return value;
}

}  // namespace stepdb::mapping
