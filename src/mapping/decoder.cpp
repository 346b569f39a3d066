#include "mapping/decoder.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "mapping/layout.hpp"
#include "mapping/type_kinds.hpp"

namespace stepdb::mapping {
namespace {

using express::Type;
using express::TypeKind;
using part21::Value;
using part21::ValueKind;
using Kind = SqlValue::Kind;

Value enumeration(std::string_view name) {
  return Value::of_text(ValueKind::enumeration, name);
}

std::optional<Value> logical(const SqlValue& value) {
  if (value == SqlValue::of_integer(1)) return enumeration("T");
  if (value == SqlValue::of_integer(0)) return enumeration("F");
  if (value == SqlValue::of_text("unknown")) return enumeration("U");
  return std::nullopt;
}

std::optional<Value> number(const SqlValue& value) {
  if (value.is(Kind::integer)) return Value::of_integer(value.integer());
  if (value.is(Kind::real) && std::isfinite(value.real())) return Value::of_real(value.real());
  return std::nullopt;
}

/// Takes a JSON number off `json`; NULL if there is none.
SqlValue take_number(std::string_view& json) {
  const char* end = json.data() + json.size();
  std::int64_t integer = 0;
  auto result = std::from_chars(json.data(), end, integer);
  SqlValue value = SqlValue::of_integer(integer);
  if (result.ptr != end && (*result.ptr == '.' || *result.ptr == 'e')) {
    double real = 0;
    result = std::from_chars(json.data(), end, real);
    value = SqlValue::of_real(real);
  }
  if (result.ec != std::errc()) return {};
  json = {result.ptr, end};
  return value;
}

bool take(std::string_view& json, char expected) {
  if (!json.starts_with(expected)) return false;
  json.remove_prefix(1);
  return true;
}

SqlValue sql_value_of(const nlohmann::json& json) {
  if (json.is_number_float()) return SqlValue::of_real(json.get<double>());
  if (json.is_number()) return SqlValue::of_integer(json.get<std::int64_t>());
  if (json.is_string()) return SqlValue::of_text(json.get_ref<const std::string&>());
  return {};
}

}  // namespace

Decoder::Decoded Decoder::decode(const StoredValue& stored, const Type& type, Arena& arena) {
  if (stored.type_name.is(Kind::null)) return plain(stored.value, express::underlying(type), arena);
  if (!stored.type_name.is(Kind::text)) return std::nullopt;
  const express::DefinedType* defined = schema_.find_type(stored.type_name.text());
  if (defined == nullptr) return std::nullopt;
  const Decoded inner = plain(stored.value, express::underlying(*defined->type), arena);
  if (!inner) return std::nullopt;
  return Value::of_typed(arena.copy(to_upper(stored.type_name.text())), *inner, arena);
}

Decoder::Decoded Decoder::plain(const SqlValue& value, const Type& type, Arena& arena) {
  if (!value.is(Kind::text) || !(is_list(type) || is_choice(type))) {
    return scalar(value, type, arena);
  }
  // Coordinates and references are nearly all the JSON there is, and need no document built.
  std::string_view rest = value.text();
  open_items_.clear();
  if (const Decoded list = take_numbers(rest, type, arena, 0); list && rest.empty()) return list;

  const auto json = nlohmann::json::parse(value.text(), nullptr, false);
  return json.is_structured() ? from_json(json, type, arena, 0) : std::nullopt;
}

Decoder::Decoded Decoder::scalar(const SqlValue& value, const Type& type, Arena& arena) const {
  if (value.is(Kind::null)) return Value();
  if (may_be_reference(type))
    return value.is(Kind::integer) ? resolve_(value.integer()) : Decoded();
  if (is_logical(type)) return logical(value);
  if (affinity_of(type) != Affinity::text) return number(value);
  if (!value.is(Kind::text) || is_list(type) || !is_utf8(value.text())) return std::nullopt;
  if (type.kind == TypeKind::enumeration) return enumeration(arena.copy(to_upper(value.text())));
  return Value::of_text(type.kind == TypeKind::binary ? ValueKind::binary : ValueKind::string,
                        arena.copy(value.text()));
}

Decoder::Decoded Decoder::take_numbers(std::string_view& json, const Type& type, Arena& arena,
                                       int depth) {
  if (!take(json, '[')) {
    const SqlValue value = take_number(json);
    return value.is(Kind::null) ? std::nullopt : scalar(value, type, arena);
  }
  if (type.element == nullptr || depth > part21::max_nesting) return std::nullopt;
  const Type& element = express::underlying(*type.element);
  const std::size_t first = open_items_.size();
  while (!take(json, ']')) {
    if (open_items_.size() > first && !take(json, ',')) return std::nullopt;
    const Decoded item = take_numbers(json, element, arena, depth + 1);
    if (!item) return std::nullopt;
    open_items_.push_back(*item);
  }
  const Value list = Value::of_list(arena.copy(std::span<const Value>(open_items_).subspan(first)));
  open_items_.resize(first);
  return list;
}

Decoder::Decoded Decoder::from_json(const nlohmann::json& json, const Type& type, Arena& arena,
                                    int depth) {
  if (depth > part21::max_nesting || json.is_boolean()) return std::nullopt;
  if (json.is_primitive()) return scalar(sql_value_of(json), type, arena);
  if (json.is_array()) {
    if (type.element == nullptr) return std::nullopt;
    const std::span<Value> items = arena.allocate<Value>(json.size());
    for (std::size_t i = 0; i < items.size(); ++i) {
      const Decoded item = from_json(json[i], express::underlying(*type.element), arena, depth + 1);
      if (!item) return std::nullopt;
      items[i] = *item;
    }
    return Value::of_list(items);
  }
  const auto name = json.find("type");
  const auto value = json.find("value");
  if (name == json.end() || value == json.end() || !name->is_string()) return std::nullopt;
  const std::string type_name = to_upper(name->get_ref<const std::string&>());
  const express::DefinedType* defined = schema_.find_type(type_name);
  if (defined == nullptr) return std::nullopt;
  const Decoded inner = from_json(*value, express::underlying(*defined->type), arena, depth + 1);
  if (!inner) return std::nullopt;
  return Value::of_typed(arena.copy(type_name), *inner, arena);
}

}  // namespace stepdb::mapping
