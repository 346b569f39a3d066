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

bool take(std::string_view& json, std::string_view expected) {
  if (!json.starts_with(expected)) return false;
  json.remove_prefix(expected.size());
  return true;
}

/// Takes the JSON string that `json` starts with.
std::optional<std::string> take_string(std::string_view& json) {
  if (!json.starts_with('"')) return std::nullopt;
  std::size_t end = 1;
  while (end < json.size() && json[end] != '"') end += json[end] == '\\' ? 2 : 1;
  if (end >= json.size()) return std::nullopt;
  const std::string_view quoted = json.substr(0, end + 1);
  json.remove_prefix(quoted.size());
  if (quoted.find('\\') == std::string_view::npos) return std::string(quoted.substr(1, end - 1));
  const auto unescaped = nlohmann::json::parse(quoted, nullptr, false);
  return unescaped.is_string() ? std::optional(unescaped.get<std::string>()) : std::nullopt;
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
  std::string_view rest = value.text();
  if (!rest.starts_with('[') && !rest.starts_with('{')) return std::nullopt;
  open_items_.clear();
  const Decoded decoded = take_value(rest, type, arena, 0);
  return rest.empty() ? decoded : std::nullopt;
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

// The JSON is read as it comes, in just the spelling that Encoder gives it. A parsed document would
// take ten times the memory of the values.
Decoder::Decoded Decoder::take_value(std::string_view& json, const Type& type, Arena& arena,
                                     int depth) {
  if (depth > part21::max_nesting) return std::nullopt;
  if (take(json, '[')) return take_items(json, type, arena, depth);
  if (const SqlValue value = take_number(json); !value.is(Kind::null)) {
    return scalar(value, type, arena);
  }
  if (take(json, "null")) return Value();
  if (take(json, R"({"type":)")) return take_typed(json, arena, depth);
  const std::optional<std::string> text = take_string(json);
  return text ? scalar(SqlValue::of_text(*text), type, arena) : std::nullopt;
}

Decoder::Decoded Decoder::take_items(std::string_view& json, const Type& type, Arena& arena,
                                     int depth) {
  if (type.element == nullptr) return std::nullopt;
  const Type& element = express::underlying(*type.element);
  const std::size_t first = open_items_.size();
  while (!take(json, ']')) {
    if (open_items_.size() > first && !take(json, ',')) return std::nullopt;
    const Decoded item = take_value(json, element, arena, depth + 1);
    if (!item) return std::nullopt;
    open_items_.push_back(*item);
  }
  const Value list = Value::of_list(arena.copy(std::span<const Value>(open_items_).subspan(first)));
  open_items_.resize(first);
  return list;
}

Decoder::Decoded Decoder::take_typed(std::string_view& json, Arena& arena, int depth) {
  const std::optional<std::string> name = take_string(json);
  const express::DefinedType* defined = name ? schema_.find_type(*name) : nullptr;
  if (defined == nullptr || !take(json, R"(,"value":)")) return std::nullopt;
  const Decoded inner = take_value(json, express::underlying(*defined->type), arena, depth + 1);
  if (!inner || !take(json, '}')) return std::nullopt;
  return Value::of_typed(arena.copy(to_upper(*name)), *inner, arena);
}

}  // namespace stepdb::mapping
