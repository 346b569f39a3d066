#include "base/json_writer.hpp"

#include <algorithm>
#include <bitset>

namespace stepdb {
namespace {

using Kind = Value::Kind;

/// From Part 21's digits.
std::string bits_of(std::string_view digits) {
  if (digits.empty()) return "";
  std::string bits;
  for (const char digit : digits.substr(1)) {
    bits += std::bitset<4>(digit >= 'A' ? digit - 'A' + 10 : digit - '0').to_string();
  }
  return bits.erase(0, static_cast<std::size_t>(digits.front() - '0'));
}

/// Nothing for a value that takes a JSON array or object.
std::optional<QueryValue> plain_cell(const Value& value) {
  switch (value.kind()) {
    case Kind::unset:
    case Kind::derived:
      return QueryValue();
    case Kind::logical:
      if (const std::optional<bool> truth = value.logical()) return std::int64_t{*truth ? 1 : 0};
      return "unknown";
    case Kind::integer:
      return value.integer();
    case Kind::real:
      return value.real();
    case Kind::string:
    case Kind::enumeration:
    case Kind::binary:
      return value.text();
    case Kind::reference:
      return value.id() == 0 ? QueryValue() : value.id();
    default:
      return std::nullopt;
  }
}

}  // namespace

void JsonWriter::write(const Value& value) {
  if (value.is(Kind::list)) {
    begin_list();
    for (const Value& item : value.items()) write(item);
    end_list();
  } else if (value.is(Kind::typed)) {
    begin_typed(value.type_name());
    write(value.inner());
    end_typed();
  } else if (value.is(Kind::entity)) {
    begin_object();
    member("_type");
    string(value.type_name());
    for (std::size_t i = 0; i < value.items().size(); ++i) {
      member(value.names()[i]);
      write(value.items()[i]);
    }
    end_object();
  } else if (value.is(Kind::verbatim)) {
    begin_object();
    member("verbatim");
    string(value.text());
    end_object();
  } else if (value.is(Kind::reference) && !options_.as_in_sql) {
    raw("{\"instance\":" + std::to_string(value.number()) + '}');
  } else if (value.is(Kind::logical) && !options_.as_in_sql && value.logical().has_value()) {
    raw(value.logical() == true ? "true" : "false");
  } else if (value.is(Kind::binary) && options_.binary_as_bits) {
    string(bits_of(value.text()));
  } else {
    write(plain_cell(value).value_or(QueryValue()));
  }
}

void JsonWriter::write(const QueryValue& cell) {
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) return integer(*whole);
  if (const auto* number = std::get_if<double>(&cell)) return real(*number);
  if (const auto* text = std::get_if<std::string>(&cell)) return string(*text);
  null();
}

void JsonWriter::begin_typed(std::string_view type_name) {
  if (!options_.names_types) return;
  begin_object();
  member("type");
  type_name.empty() ? null() : string(type_name);
  member("value");
}

void JsonWriter::end_typed() {
  if (options_.names_types) end_object();
}

std::string to_json(const Value& value, const JsonOptions& options) {
  std::string json;
  JsonWriter(json, options).write(value);
  return json;
}

std::string json_list(std::span<const std::string> texts) {
  std::string json;
  JsonWriter writer(json);
  writer.begin_list();
  for (const std::string& text : texts) writer.string(text);
  writer.end_list();
  return json;
}

std::string json_list(std::span<const double> numbers) {
  std::string json;
  JsonWriter writer(json);
  writer.begin_list();
  for (const double number : numbers) writer.real(number);
  writer.end_list();
  return json;
}

QueryValue to_cell(const Value& value) {
  if (std::optional<QueryValue> plain = plain_cell(value)) return *std::move(plain);
  return to_json(value, {.as_in_sql = true});
}

}  // namespace stepdb
