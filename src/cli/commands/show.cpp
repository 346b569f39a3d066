#include <fmt/format.h>

#include <array>

#include "base/json_writer.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

Json json_object(const std::vector<Attribute>& attributes, bool of_inverses) {
  Json json;
  JsonWriter writer(json.text);
  writer.begin_object();
  for (const Attribute& attribute : attributes) {
    if ((attribute.kind == Attribute::Kind::inverse) != of_inverses) continue;
    writer.member(attribute.name);
    writer.write(attribute.value);
  }
  writer.end_object();
  return json;
}

Exit run_show(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const Model model = model_of(arguments);
  const Instance instance = model.instance(arguments.instance("INSTANCE"));
  const std::vector<Attribute> attributes = instance.attributes();

  if (format == Format::json || format == Format::jsonl) {
    RowWriter object(console, Format::jsonl,
                     {"model", "instance", "_id", "type", "line", "attributes", "inverses"});
    object.write({model.stored().name, instance.number(), instance.id(), instance.type(),
                  instance.line(), json_object(attributes, false), json_object(attributes, true)});
    object.finish();
    return Exit::done;
  }

  if (format == Format::table) {
    console.print_line(fmt::format("#{} {} (line {} of {}, _id {})", instance.number(),
                                   instance.type(), instance.line(), model.stored().label(),
                                   instance.id()));
  }
  RowWriter rows(console, format, {"attribute", "kind", "value"});
  for (const Attribute& attribute : attributes) {
    constexpr std::array kinds = {"explicit", "derived", "inverse"};
    const std::string text = model.describe(attribute.value);
    // CSV would guard a negative number's sign, if it came as text.
    const bool is_number =
        attribute.value.is(Value::Kind::integer) || attribute.value.is(Value::Kind::real);
    rows.write({attribute.name, kinds.at(static_cast<std::size_t>(attribute.kind)),
                is_number ? Cell(Json{text}) : Cell(text)});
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
