#include "diff/diff.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "cli/output/rows.hpp"
#include "cli/output/value_text.hpp"
#include "diff/both.hpp"
#include "store/reading/load.hpp"

namespace stepdb::cli {
namespace {

using diff::AttributeChange;
using diff::Change;

/// The most characters that a table spends on one value.
constexpr std::size_t widest_diff_value = 72;

double tolerance_of(const Arguments& arguments) {
  if (!arguments.has("--tolerance")) return 0;
  const std::string text = arguments.text("--tolerance");
  double tolerance = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), tolerance);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(tolerance) ||
      tolerance < 0) {
    throw Error(Failure::usage, "usage",
                fmt::format("--tolerance takes a number that is not negative, not '{}'", text));
  }
  return tolerance;
}

/// The two models, in whose numbers the references are written.
struct Compared {
  const mapping::Population& before;
  const mapping::Population& after;
};

std::string text_in(const mapping::Population& model, const part21::Value& value) {
  return readable_text(value, [&](part21::Index target) {
    return fmt::format("#{}", model.instances[target].number);
  });
}

/// Of a set or a long list, only the members that differ.
std::string attribute_text(const Compared& models, const AttributeChange& change,
                           std::size_t width) {
  const std::string before = text_in(models.before, change.before);
  const std::string after = text_in(models.after, change.after);
  const bool is_long = std::max(before.size(), after.size()) > widest_diff_value;
  if ((!change.is_unordered && !is_long) || (change.lost.empty() && change.gained.empty())) {
    return fmt::format("{} {} -> {}", change.name, abbreviated(before, width),
                       abbreviated(after, width));
  }
  const auto members = [&](const char* verb, const mapping::Population& model,
                           const std::vector<part21::Value>& values) {
    if (values.empty()) return std::string();
    return verb + abbreviated(text_in(model, part21::Value::of_list(values)), width);
  };
  return change.name + members(" lost ", models.before, change.lost) +
         members(" gained ", models.after, change.gained);
}

std::string change_text(const Compared& models, const Change& change, std::size_t width) {
  if (change.kind != diff::ChangeKind::changed) {
    const bool is_added = change.kind == diff::ChangeKind::added;
    const auto values = part21::Value::of_list((is_added ? change.after : change.before)->values());
    return abbreviated(text_in(is_added ? models.after : models.before, values), width);
  }
  std::vector<std::string> parts;
  parts.reserve(change.attributes.size());
  for (const AttributeChange& attribute : change.attributes) {
    parts.push_back(attribute_text(models, attribute, width));
  }
  return join(parts, "; ");
}

Json changed_attributes_json(const Compared& models, const Change& change) {
  std::string json;
  for (const AttributeChange& attribute : change.attributes) {
    json += json.empty() ? "{\"name\":" : ",{\"name\":";
    append_json_string(json, attribute.name);
    json += ",\"old\":" + json_text(attribute.before, attribute.type, models.before.schema());
    json += ",\"new\":" + json_text(attribute.after, attribute.type, models.after.schema()) + '}';
  }
  return {'[' + json + ']'};
}

bool can_nest(Format format) {
  return format == Format::json || format == Format::jsonl;
}

void write_changes(const Compared& models, const std::vector<Change>& changes, Format format,
                   Console& console) {
  const auto number = [](const mapping::Instance* instance) {
    return instance != nullptr ? Cell(static_cast<std::int64_t>(instance->number)) : Cell();
  };
  const std::size_t width = format == Format::table ? widest_diff_value : std::string::npos;
  std::vector<std::string> columns = {"change", "type", "old", "new", "details"};
  if (can_nest(format)) columns.emplace_back("attributes");
  RowWriter rows(console, format, std::move(columns));
  for (const Change& change : changes) {
    std::vector<Cell> row = {std::string(name_of(change.kind)), change.type_name(),
                             number(change.before), number(change.after),
                             change_text(models, change, width)};
    if (can_nest(format)) row.emplace_back(changed_attributes_json(models, change));
    rows.write(row);
  }
  rows.finish();
}

Cell attribute_counts(const diff::ChangeCounts& counts, Format format) {
  std::vector<std::string> parts;
  for (const auto& [name, count] : counts.attributes) {
    std::string& part = parts.emplace_back();
    if (can_nest(format)) append_json_string(part, name);
    part += can_nest(format) ? fmt::format(":{}", count) : fmt::format("{} ({})", name, count);
  }
  if (can_nest(format)) return Json{'{' + join(parts, ",") + '}'};
  return parts.empty() ? Cell() : join(parts, ", ");
}

void write_sums(const std::vector<Change>& changes, Format format, Console& console) {
  RowWriter rows(console, format, {"type", "added", "removed", "changed", "attributes"});
  for (const auto& [type, counts] : sum_by_entity(changes)) {
    rows.write({type, static_cast<std::int64_t>(counts.added),
                static_cast<std::int64_t>(counts.removed),
                static_cast<std::int64_t>(counts.changed), attribute_counts(counts, format)});
  }
  rows.finish();
}

Exit run_diff(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const double tolerance = tolerance_of(arguments);
  // A connection for each model, so that the two load side by side.
  store::Connection old_source(arguments.text("DB"), store::Access::read);
  store::Connection new_source(arguments.text("DB"), store::Access::read);
  const store::StoredModel old_model = old_source.model(arguments.text("OLD"));
  const store::StoredModel new_model = new_source.model(arguments.text("NEW"));
  constexpr express::Depth depth = express::Depth::declarations;
  std::optional<mapping::Population> before;
  std::optional<mapping::Population> after;
  diff::do_both(
      [&] { before.emplace(load_population(old_source, old_model, depth, console.progress())); },
      [&] { after.emplace(load_population(new_source, new_model, depth)); });

  const std::vector<Change> changes =
      diff::compare_models(*before, *after, tolerance, console.progress());
  if (format == Format::table && changes.empty()) {
    console.print_line("no differences");
  } else if (arguments.has("--summary")) {
    write_sums(changes, format, console);
  } else {
    write_changes({*before, *after}, changes, format, console);
    if (format == Format::table) {
      console.print("\n");
      write_sums(changes, format, console);
    }
  }
  return changes.empty() ? Exit::done : Exit::data_says_no;
}

}  // namespace

Command diff_command() {
  return {.name = "diff",
          .group = Group::archive,
          .summary = "Compare two models by content, whatever their numbers and order",
          .details =
              "Lists the added, removed and changed instances, and sums them by entity. A "
              "moved point is one change, not one for all that uses it. Exits 1 if the "
              "models differ.",
          .examples = {"stepdb diff parts.db flange@1 flange@2",
                       "stepdb diff parts.db flange@1 flange --tolerance 1e-6 --summary"},
          .parameters = {repository_argument(),
                         positional("OLD", "A model: a name, name@version or id"),
                         positional("NEW", "The model to compare it with"),
                         option("--tolerance", "T", "Take reals at most this far apart as equal"),
                         flag("--summary", "Print only the sums by entity"), format_option()},
          .run = run_diff};
}

}  // namespace stepdb::cli
