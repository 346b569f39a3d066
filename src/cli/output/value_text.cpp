#include "cli/output/value_text.hpp"

#include <fmt/format.h>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "mapping/type_kinds.hpp"
#include "part21/writer.hpp"

namespace stepdb::cli {
namespace {

using part21::Value;
using part21::ValueKind;

std::string json_string(std::string_view text) {
  std::string json;
  append_json_string(json, text);
  return json;
}

std::string enumeration_json(std::string_view item, const express::Type* type) {
  if (type != nullptr && mapping::is_logical(*type)) {
    if (item == "T") return "true";
    if (item == "F") return "false";
    if (item == "U") return "\"unknown\"";
  }
  return json_string(to_lower(item));
}

}  // namespace

std::string readable_text(const Value& value,
                          const std::function<std::string(part21::Index)>& describe) {
  if (value.is_resolved()) return describe(value.target());
  if (value.is(ValueKind::reference)) {
    return fmt::format("#{} ({})", value.number(),
                       value.target() == part21::external ? "external" : "missing");
  }
  if (value.is(ValueKind::string)) return fmt::format("'{}'", value.text());
  if (value.is(ValueKind::typed)) {
    return fmt::format("{}({})", value.type_name(), readable_text(value.inner(), describe));
  }
  if (value.is(ValueKind::list)) {
    std::vector<std::string> items;
    for (const Value& item : value.items()) items.push_back(readable_text(item, describe));
    return '(' + join(items, ", ") + ')';
  }
  std::string text;
  part21::write_value(text, value);
  return text;
}

std::string json_text(const Value& value, const express::Type* type,
                      const express::Schema& schema) {
  if (type != nullptr) type = &express::underlying(*type);
  switch (value.kind()) {
    case ValueKind::unset:
    case ValueKind::derived:
      break;
    case ValueKind::integer:
      return std::to_string(value.integer());
    case ValueKind::real: {
      std::string json;
      append_json_real(json, value.real());
      return json;
    }
    case ValueKind::string:
    case ValueKind::binary:
      return json_string(value.text());
    case ValueKind::enumeration:
      return enumeration_json(value.text(), type);
    case ValueKind::reference:
      return fmt::format("{{\"instance\":{}}}", value.number());
    case ValueKind::verbatim:
      return fmt::format("{{\"verbatim\":{}}}", json_string(value.text()));
    case ValueKind::typed: {
      const express::DefinedType* named = schema.find_type(value.type_name());
      return fmt::format("{{\"type\":{},\"value\":{}}}", json_string(to_lower(value.type_name())),
                         json_text(value.inner(), named ? named->type : nullptr, schema));
    }
    case ValueKind::list: {
      std::vector<std::string> items;
      for (const Value& item : value.items()) {
        items.push_back(json_text(item, type ? type->element : nullptr, schema));
      }
      return '[' + join(items, ",") + ']';
    }
  }
  return "null";
}

}  // namespace stepdb::cli
