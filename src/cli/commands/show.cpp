#include <fmt/format.h>

#include <set>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "cli/output/rows.hpp"
#include "cli/output/value_text.hpp"
#include "graph/neighbours.hpp"

namespace stepdb::cli {
namespace {

using part21::Value;

struct ShownAttribute {
  std::string name;
  bool is_inverse = false;
  const express::Type* type = nullptr;
  Value value;
};

std::vector<ShownAttribute> attributes_to_show(store::InstanceReader& reader, part21::Index index,
                                               Arena& arena) {
  const mapping::Instance instance = reader.read(index);
  std::vector<ShownAttribute> shown;
  std::set<std::string> names;
  // As in the views, the later of two attributes with one name is `entity__attribute`.
  const auto add = [&](ShownAttribute next, const std::string& entity) {
    if (!names.insert(next.name).second) next.name = entity + "__" + next.name;
    shown.push_back(std::move(next));
  };
  for (std::size_t i = 0; i < instance.values().size(); ++i) {
    const mapping::Slot& slot = instance.type->slots[i];
    const express::Type* type = slot.attribute ? slot.attribute->type : nullptr;
    add({slot.attribute_name, false, type, instance.values()[i]}, slot.entity_name);
  }
  for (const graph::InverseValue& inverse : graph::inverse_attributes(reader, index)) {
    add({inverse.attribute->name, true, nullptr, value_of(inverse, reader, arena)},
        inverse.attribute->owner->name);
  }
  return shown;
}

Json json_object(const std::vector<ShownAttribute>& shown, bool of_inverses,
                 const express::Schema& schema) {
  std::string json = "{";
  for (const ShownAttribute& attribute : shown) {
    if (attribute.is_inverse != of_inverses) continue;
    if (json.size() > 1) json += ',';
    append_json_string(json, attribute.name);
    json += ':' + json_text(attribute.value, attribute.type, schema);
  }
  return {json + '}'};
}

Exit run_show(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  store::Connection repository(arguments.text("DB"), store::Access::read);
  const store::StoredModel model = repository.model(arguments.text("MODEL"));
  store::InstanceReader reader(repository, model);
  const part21::Index index = reader.find(arguments.instance("INSTANCE"));
  const mapping::Instance instance = reader.identify(index);
  Arena arena;
  const std::vector<ShownAttribute> shown = attributes_to_show(reader, index, arena);

  if (format == Format::json || format == Format::jsonl) {
    RowWriter object(console, Format::jsonl,
                     {"model", "instance", "_id", "type", "line", "attributes", "inverses"});
    object.write({model.name, static_cast<std::int64_t>(instance.number), model.id_of(index),
                  instance.type->name, static_cast<std::int64_t>(instance.line),
                  json_object(shown, false, reader.schema()),
                  json_object(shown, true, reader.schema())});
    object.finish();
    return Exit::done;
  }

  const auto describe = [&](part21::Index target) {
    const mapping::Instance described = reader.identify(target);
    return fmt::format("#{} {}", described.number, described.type->name);
  };
  if (format == Format::table) {
    console.print_line(fmt::format("{} (line {} of {}, _id {})", describe(index), instance.line,
                                   model.label(), model.id_of(index)));
  }
  RowWriter rows(console, format, {"attribute", "kind", "value"});
  for (const ShownAttribute& attribute : shown) {
    const char* kind = attribute.is_inverse                             ? "inverse"
                       : attribute.value.is(part21::ValueKind::derived) ? "derived"
                                                                        : "explicit";
    const std::string text = readable_text(attribute.value, describe);
    // CSV would guard a negative number's sign, if it came as text.
    const bool is_number = attribute.value.is(part21::ValueKind::integer) ||
                           attribute.value.is(part21::ValueKind::real);
    rows.write({attribute.name, kind, is_number ? Cell(Json{text}) : Cell(text)});
  }
  rows.finish();
  return Exit::done;
}

}  // namespace

Command show_command() {
  return {
      .name = "show",
      .group = Group::questions,
      .summary = "Show an instance's attributes, inverse ones included",
      .details = "For derived attributes, see 'stepdb eval'.",
      .examples = {"stepdb show parts.db flange 12"},
      .parameters = {repository_argument(), model_argument(), instance_argument(), format_option()},
      .run = run_show};
}

}  // namespace stepdb::cli
