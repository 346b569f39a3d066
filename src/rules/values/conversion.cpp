#include "rules/values/conversion.hpp"

#include "rules/values/aggregates.hpp"

namespace stepdb::rules {
namespace {

using express::TypeKind;
using part21::ValueKind;

bool takes_anything(const Shape& shape) {
  return shape.kind == TypeKind::select || shape.kind == TypeKind::generic;
}

bool is_logical(const Shape& shape) {
  return shape.kind == TypeKind::boolean || shape.kind == TypeKind::logical;
}

/// Whether a value that is no aggregate is of the sort that a shape declares.
bool fits(const Value& value, const Shape& shape) {
  switch (value.kind()) {
    case Kind::logical:
      return is_logical(shape);
    case Kind::integer:
    case Kind::real:
      return shape.kind <= TypeKind::number;
    case Kind::enumeration:
      return shape.kind == TypeKind::enumeration;
    case Kind::string:
      return shape.kind == TypeKind::string;
    case Kind::binary:
      return shape.kind == TypeKind::binary;
    default:
      return false;
  }
}

/// The first digit says how many bits at the front are padding.
Value read_binary(Runtime& runtime, std::string_view digits) {
  std::string bits;
  for (const char digit : digits.substr(std::min<std::size_t>(1, digits.size()))) {
    const int nibble = digit <= '9' ? digit - '0' : digit - 'A' + 10;
    for (int bit = 8; bit != 0; bit /= 2) bits += (nibble & bit) != 0 ? '1' : '0';
  }
  if (!digits.empty()) bits.erase(0, static_cast<std::size_t>(digits.front() - '0'));
  return runtime.heap.make_text(Kind::binary, bits);
}

Value read_item(std::string_view item, const Shape& shape) {
  if (shape.kind != TypeKind::enumeration) {
    if (item == "T") return Value::of_logical(Logical::true_);
    if (item == "F") return Value::of_logical(Logical::false_);
    if (item == "U") return Value::of_logical(Logical::unknown);
  }
  return Value::viewing(Kind::enumeration, item);
}

Value read_simple(Runtime& runtime, const part21::Value& stored, const Shape& shape) {
  switch (stored.kind()) {
    case ValueKind::integer:
      if (shape.kind != TypeKind::real) return Value::of_integer(stored.integer());
      return Value::of_real(static_cast<double>(stored.integer()));
    case ValueKind::real:
      return Value::of_real(stored.real());
    case ValueKind::string:
      return Value::viewing(Kind::string, stored.text());
    case ValueKind::enumeration:
      return read_item(stored.text(), shape);
    case ValueKind::binary:
      return read_binary(runtime, stored.text());
    default:
      return {};
  }
}

/// `?` for a value that is there, but that the schema or the file does not let us see.
Value unseen(Runtime& runtime, bool is_doubtful) {
  runtime.meter.doubt_if(is_doubtful);
  return {};
}

bool keeps_shape(Runtime& runtime, const Value& value, const Shape& shape) {
  if (shape.defined == nullptr) return value.shape() != 0 || !value.is_aggregate();
  return runtime.schema_facts.shape(value.shape()).is_built_on(*shape.defined);
}

void convert_elements(Runtime& runtime, Value& aggregate, const Shape& element,
                      FirstIndexes first_indexes) {
  Cell& cell = own_elements(runtime, aggregate);
  cell.index.reset();
  runtime.meter.spend(cell.items.size());
  for (Value& item : cell.items) {
    convert(runtime, item, element, first_indexes);
    cell.note(item);
  }
}

void convert_aggregate(Runtime& runtime, Value& value, const Shape& shape,
                       FirstIndexes first_indexes) {
  if (shape.kind == TypeKind::aggregate) return;
  if (first_indexes.size() > 1) {
    convert_elements(runtime, value, *shape.element, first_indexes.subspan(1));
  } else if (value.is(Kind::initializer) && value.size() > 0 && needs_conversion(*shape.element)) {
    convert_elements(runtime, value, *shape.element, {});
  }

  if (shape.kind == TypeKind::set && !value.is(Kind::set)) value = to_set(runtime, value);
  if (shape.kind == TypeKind::array) {
    std::optional<std::int64_t> first = shape.type->lower.constant;
    if (!first_indexes.empty() && first_indexes.front()) first = first_indexes.front();
    if (!value.is(Kind::array) || (first && *first != first_index(runtime, value))) {
      set_first_index(runtime, value, first.value_or(1));
    }
  }
  value.set_kind(shape.aggregate_kind);

  if (keeps_shape(runtime, value, shape)) return;
  if (value.storage() == Storage::stored) own_elements(runtime, value);
  value.set_shape(shape.id);
}

}  // namespace

Value read_other(Runtime& runtime, const part21::Value& stored, const Shape& shape) {
  switch (stored.kind()) {
    case ValueKind::unset:
      return {};
    case ValueKind::derived:
      return unseen(runtime, runtime.is_partial);
    case ValueKind::verbatim:
      return unseen(runtime, true);
    case ValueKind::reference:
      if (!stored.is_resolved()) return unseen(runtime, stored.target() == part21::external);
      if (!takes_anything(shape) && shape.kind != TypeKind::generic_entity) return {};
      return Value::of_instance(stored.target());
    case ValueKind::typed: {
      const Shape& named = runtime.schema_facts.shape_named(stored.type_name());
      runtime.meter.doubt_if(named.id == 0 && runtime.is_partial);
      Value value = read(runtime, stored.inner(), named);
      const bool is_welcome = takes_anything(shape) || fits(value, shape) ||
                              (value.is_aggregate() && express::is_aggregate(shape.kind));
      return is_welcome ? value : unseen(runtime, runtime.is_partial);
    }
    case ValueKind::list:
      if (!express::is_aggregate(shape.kind) && !takes_anything(shape)) return {};
      return Value::viewing(shape.aggregate_kind, stored.items(),
                            takes_anything(shape) ? 0 : shape.id);
    default:
      break;
  }
  Value value = read_simple(runtime, stored, shape);
  if (takes_anything(shape)) return value;
  if (!fits(value, shape)) return {};
  if (shape.defined != nullptr) value.set_shape(shape.id);
  return value;
}

bool needs_conversion(const Shape& shape) {
  if (express::is_aggregate(shape.kind) || shape.kind == TypeKind::real) return true;
  if (shape.kind == TypeKind::select) return !shape.type->defined->selected_types.empty();
  return shape.defined != nullptr && !takes_anything(shape) && shape.kind != TypeKind::entity;
}

void convert(Runtime& runtime, Value& value, const Shape& shape, FirstIndexes first_indexes) {
  if (shape.kind == TypeKind::select) {
    const express::DefinedType* own = runtime.schema_facts.shape(value.shape()).defined;
    if (own != nullptr && shape.type->defined->can_hold(*own)) {
      value.set_shape(runtime.schema_facts.chosen_shape_of(*own).id);
    }
    return;
  }
  if (value.is_aggregate()) {
    if (express::is_aggregate(shape.kind)) convert_aggregate(runtime, value, shape, first_indexes);
    return;
  }
  if (!fits(value, shape)) return;
  const ShapeId kept = keeps_shape(runtime, value, shape) ? value.shape() : shape.id;
  if (shape.kind == TypeKind::real) value = Value::of_real(value.real());
  value.set_shape(kept);
}

}  // namespace stepdb::rules
