#include "part21/data_sections.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "part21/reader.hpp"
#include "part21/scanning/characters.hpp"

namespace stepdb::part21 {
namespace {

Value renamed(const Value& value, const Renamer::NewName& new_name, Arena& arena);

std::span<const Value> renamed(std::span<const Value> values, const Renamer::NewName& new_name,
                               Arena& arena) {
  const std::span<Value> copies = arena.allocate<Value>(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) copies[i] = renamed(values[i], new_name, arena);
  return copies;
}

Value renamed(const Value& value, const Renamer::NewName& new_name, Arena& arena) {
  if (value.is(ValueKind::list)) return Value::of_list(renamed(value.items(), new_name, arena));
  if (!value.is(ValueKind::typed)) return value;
  return Value::of_typed(arena.copy(new_name(value.type_name())),
                         renamed(value.inner(), new_name, arena), arena);
}

}  // namespace

std::string section_schema_entry(std::string_view parameters) {
  if (parameters.empty()) return "";
  Arena arena;
  const Value all = parse_value(parameters, arena);
  if (!all.is(ValueKind::list) || all.items().size() < 2) return "";
  Value entry = all.items()[1];
  if (entry.is(ValueKind::list) && !entry.items().empty()) entry = entry.items().front();
  return entry.is(ValueKind::string) ? std::string(entry.text()) : "";
}

std::string schema_name_in(std::string_view entry) {
  entry = trim(entry);
  return to_upper({entry.begin(), std::find_if_not(entry.begin(), entry.end(), is_name_character)});
}

void Renamer::rename(Record& record, const NewName& new_name, Arena& arena) {
  partials_.assign(record.partials.begin(), record.partials.end());
  for (Partial& partial : partials_) partial.name = new_name(partial.name);
  record.partials = partials_;
  record.values = renamed(record.values, new_name, arena);
}

}  // namespace stepdb::part21
