#include "part21/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "part21/writer.hpp"

namespace stepdb::part21 {
namespace {

/// One attribute of a header entity: a string or a list of them.
struct HeaderField {
  std::string_view record;
  std::string_view name;
  std::string Header::*text;
  std::vector<std::string> Header::*list;
};

constexpr std::array<HeaderField, 10> header_fields = {{
    {"FILE_DESCRIPTION", "description", nullptr, &Header::description},
    {"FILE_DESCRIPTION", "implementation_level", &Header::implementation_level, nullptr},
    {"FILE_NAME", "name", &Header::name, nullptr},
    {"FILE_NAME", "time_stamp", &Header::time_stamp, nullptr},
    {"FILE_NAME", "author", nullptr, &Header::author},
    {"FILE_NAME", "organization", nullptr, &Header::organization},
    {"FILE_NAME", "preprocessor_version", &Header::preprocessor_version, nullptr},
    {"FILE_NAME", "originating_system", &Header::originating_system, nullptr},
    {"FILE_NAME", "authorization", &Header::authorization, nullptr},
    {"FILE_SCHEMA", "schema_identifiers", nullptr, &Header::schemas},
}};

void collect_strings(const Value& value, std::vector<std::string>& strings) {
  if (value.is(ValueKind::string)) strings.emplace_back(value.text());
  if (!value.is(ValueKind::list)) return;
  for (const Value& item : value.items()) collect_strings(item, strings);
}

// An empty list is a fault by the letter too, but common and harmless, and other validators pass
// it.
bool fits_field(const HeaderField& field, const Value& value) {
  const auto is_string = [](const Value& item) { return item.is(ValueKind::string); };
  if (field.text != nullptr) return is_string(value);
  return value.is(ValueKind::list) &&
         std::all_of(value.items().begin(), value.items().end(), is_string);
}

}  // namespace

HeaderReader::HeaderReader(std::string_view encoding, Faults& faults)
    : faults_(faults), parser_(encoding, {}, faults) {}

void HeaderReader::add(const Statement& statement) {
  Arena arena;
  parser_.start(statement, arena);
  while (!parser_.at_end()) {
    const char* const at = parser_.position();
    try {
      const std::string name(parser_.parse_name());
      add_record(at, name, parser_.parse_parameters());
    } catch (const Error& error) {
      // No instance depends on the header, so its ruin need not cost the model.
      if (error.diagnostic().code != codes::unreadable_record) throw;
      faults_.tolerate(Lapse::header, at, "this is left out of the header, being unreadable: {}",
                       {at, statement.end});
      return;
    }
    if (!parser_.at_end()) {
      faults_.tolerate(Lapse::missing_semicolon, at, "this record has no semicolon");
    }
  }
}

void HeaderReader::add_record(const char* at, const std::string& name,
                              std::span<const Value> values) {
  write_value(text_ += name, Value::of_list(values));
  text_ += ";\n";
  const auto is_own = [&](const HeaderField& field) { return field.record == name; };
  const std::span<const HeaderField> fields(
      std::find_if(header_fields.begin(), header_fields.end(), is_own),
      static_cast<std::size_t>(std::count_if(header_fields.begin(), header_fields.end(), is_own)));
  if (fields.empty()) return;
  if (!seen_.insert(name).second) {
    faults_.tolerate(Lapse::header, at, "the header has {} twice; the first counts", name);
    return;
  }
  if (values.size() != fields.size()) {
    faults_.tolerate(
        Lapse::header, at,
        fmt::format("{} has {}, not {}", name, counted(values.size(), "value"), fields.size()));
  }
  for (std::size_t i = 0; i < std::min(values.size(), fields.size()); ++i) {
    const HeaderField& field = fields[i];
    std::vector<std::string> strings;
    collect_strings(values[i], strings);
    if (field.text != nullptr) header_.*field.text = join(strings, " ");
    if (field.list != nullptr) header_.*field.list = std::move(strings);
    if (fits_field(field, values[i])) continue;
    std::string written;
    write_value(written, values[i]);
    faults_.tolerate(Lapse::header, at,
                     fmt::format("{}'s {} must be {}, not {{}}", name, field.name,
                                 field.text != nullptr ? "a string" : "a list of strings"),
                     written);
  }
  if (name != "FILE_SCHEMA") return;
  // FILE_SCHEMA('A','B'), without the list.
  for (std::size_t i = 1; i < values.size(); ++i) collect_strings(values[i], header_.schemas);
  if (trim(join(header_.schemas, "")).empty()) {
    faults_.tolerate(Lapse::header, at, "FILE_SCHEMA names no schema");
  }
}

void HeaderReader::finish(const char* at) {
  for (const HeaderField& field : header_fields) {
    if (seen_.emplace(field.record).second) {
      faults_.tolerate(Lapse::header, at, "the header has no {}", field.record);
    }
  }
}

}  // namespace stepdb::part21
