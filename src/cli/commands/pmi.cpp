#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

void write_pmi_rows(const std::vector<PmiElement>& elements, Format format, Console& console) {
  RowWriter rows(
      console, format,
      {"product_id", "part", "kind", "instance", "type", "text", "value", "unit", "lower", "upper",
       "minimum", "maximum", "fit", "zone", "modifiers", "datums", "extent", "frame", "items"});
  for (const PmiElement& each : elements) {
    rows.write({unless_empty(each.product_id), unless_empty(each.part), name_of(each.kind),
                each.instance, unless_empty(each.type), unless_empty(each.text), each.value,
                unless_empty(each.unit), each.lower, each.upper, each.minimum, each.maximum,
                unless_empty(each.fit), unless_empty(each.zone), Json{json_list(each.modifiers)},
                unless_empty(each.datums), unless_empty(each.extent), each.frame,
                Json{fmt::format("[{}]", fmt::join(each.items, ","))}});
  }
  rows.finish();
}

std::string subject_text(const PmiElement& element) {
  constexpr std::size_t most_listed = 4;
  if (element.kind == PmiKind::saved_view) return counted(element.items.size(), "annotation");
  std::vector<std::string> words;
  if (element.frame) words.push_back(fmt::format("under #{}", *element.frame));
  if (!element.extent.empty()) words.push_back(element.extent);
  if (element.items.size() > most_listed) {
    words.push_back(counted(element.items.size(), "item"));
  } else if (!element.items.empty()) {
    words.push_back(fmt::format("#{}", fmt::join(element.items, " #")));
  }
  return join(words, ", ");
}

std::string part_heading(const PmiElement& element) {
  if (element.part.empty() && element.product_id.empty()) return "Of no part";
  if (element.part.empty() || element.part == element.product_id) return element.product_id;
  return element.product_id.empty() ? element.part
                                    : fmt::format("{} ({})", element.part, element.product_id);
}

/// A table for each part.
void print_pmi(const std::vector<PmiElement>& elements, Console& console) {
  if (elements.empty()) console.print_line("no tolerances, dimensions, datums or saved views");
  for (auto each = elements.begin(); each != elements.end();) {
    const std::string heading = part_heading(*each);
    if (each != elements.begin()) console.print("\n");
    console.print_line(printable(heading));
    RowWriter rows(console, Format::table, {"instance", "kind", "type", "text", "unit", "on"});
    for (; each != elements.end() && part_heading(*each) == heading; ++each) {
      rows.write({fmt::format("#{}", each->instance), name_of(each->kind), each->type, each->text,
                  each->unit, subject_text(*each)});
    }
    rows.finish();
  }
}

Exit run_pmi(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const PmiList list = model_of(arguments).pmi();
  if (format == Format::table) {
    print_pmi(list.elements, console);
  } else {
    write_pmi_rows(list.elements, format, console);
  }
  console.report_all(list.warnings);
  return Exit::done;
}

}  // namespace

Command pmi_command() {
  return {"pmi",
          Group::questions,
          "List the tolerances, dimensions, datums and saved views, by part",
          "Each reads as on a drawing, and names the faces that it applies to. The formats for "
          "programs also give its values apart. PMI that is only drawn, and not stated as data, is "
          "counted in its views and not listed.",
          {"stepdb pmi parts.db mount", "stepdb pmi parts.db mount --format json"},
          {repository_argument(), model_argument(), format_option()},
          run_pmi};
}

}  // namespace stepdb::cli
