#include <fmt/format.h>

#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

/// The most characters that a table spends on one value.
constexpr std::size_t widest_diff_value = 72;

/// Of a set or a long list, only the members that differ.
std::string attribute_text(const AttributeChange& change, std::size_t width) {
  const std::string before = to_text(change.before);
  const std::string after = to_text(change.after);
  const bool is_long = std::max(before.size(), after.size()) > widest_diff_value;
  if ((!change.is_unordered && !is_long) || (change.lost.empty() && change.gained.empty())) {
    return fmt::format("{} {} -> {}", change.name, abbreviated(before, width),
                       abbreviated(after, width));
  }
  const auto members = [&](const char* verb, const std::vector<Value>& values) {
    return values.empty() ? "" : verb + abbreviated(to_text(Value::of_list(values)), width);
  };
  return change.name + members(" lost ", change.lost) + members(" gained ", change.gained);
}

std::string change_text(const Change& change, std::size_t width) {
  if (change.kind != ChangeKind::changed) return abbreviated(to_text(change.values), width);
  std::vector<std::string> texts;
  texts.reserve(change.attributes.size());
  for (const AttributeChange& attribute : change.attributes)
    texts.push_back(attribute_text(attribute, width));
  return join(texts, "; ");
}

Json changed_attributes_json(const Change& change) {
  Json json;
  JsonWriter writer(json.text);
  writer.begin_list();
  for (const AttributeChange& attribute : change.attributes) {
    writer.begin_object();
    writer.member("name");
    writer.string(attribute.name);
    writer.member("old");
    writer.write(attribute.before);
    writer.member("new");
    writer.write(attribute.after);
    writer.end_object();
  }
  writer.end_list();
  return json;
}

bool can_nest(Format format) {
  return format == Format::json || format == Format::jsonl;
}

void write_pmi_changes(const std::vector<PmiChange>& changes, Format format, Console& console) {
  RowWriter rows(console, format,
                 {"change", "kind", "part", "old", "new", "old_text", "new_text", "details"});
  for (const auto& [before, after, words, places] : changes) {
    const PmiElement element = after.value_or(before.value_or(PmiElement()));
    ChangeKind kind = before ? ChangeKind::changed : ChangeKind::added;
    if (!after) kind = ChangeKind::removed;
    rows.write({name_of(kind), name_of(element.kind), unless_empty(element.part),
                before ? Cell(before->instance) : Cell(), after ? Cell(after->instance) : Cell(),
                before ? unless_empty(before->text) : Cell(),
                after ? unless_empty(after->text) : Cell(), words});
  }
  rows.finish();
}

/// For people: a line each.
void print_pmi_changes(const std::vector<PmiChange>& changes, Console& console) {
  for (const auto& [before, after, words, places] : changes) {
    const PmiElement element = after.value_or(before.value_or(PmiElement()));
    const std::string part = element.part.empty() ? "" : " of " + element.part;
    console.print_line(printable(fmt::format("#{}{}: {}", element.instance, part, words)));
  }
}

/// Where PMI has changed, its words go beside the instances that are the cause.
void write_changes(const Comparison& changes, const std::vector<PmiChange>& pmi, Format format,
                   Console& console) {
  std::map<std::size_t, std::vector<std::string>> words;
  for (const PmiChange& change : pmi) {
    for (const std::size_t place : change.places) words[place].push_back(change.words);
  }
  const bool has_words = !words.empty() && format != Format::table;
  const std::size_t width = format == Format::table ? widest_diff_value : std::string::npos;
  std::vector<std::string> columns = {"change", "type", "old", "new", "details"};
  if (can_nest(format)) columns.emplace_back("attributes");
  if (has_words) columns.emplace_back("pmi");

  RowWriter rows(console, format, std::move(columns));
  for (std::size_t place = 0; place < changes.size(); ++place) {
    const Change change = changes.at(place);
    std::vector<Cell> row = {name_of(change.kind), change.type, change.before, change.after,
                             change_text(change, width)};
    if (can_nest(format)) row.emplace_back(changed_attributes_json(change));
    if (has_words) row.push_back(unless_empty(join(words[place], "; ")));
    rows.write(row);
  }
  rows.finish();
}

Cell attribute_counts(const ChangeCounts& counts, Format format) {
  std::vector<std::string> texts;
  texts.reserve(counts.attributes.size());
  for (const auto& [name, count] : counts.attributes) {
    texts.push_back(can_nest(format) ? fmt::format("{}:{}", json_string(name), count)
                                     : fmt::format("{} ({})", name, count));
  }
  return can_nest(format) ? Json{'{' + join(texts, ",") + '}'} : unless_empty(join(texts, ", "));
}

void write_sums(const Comparison& changes, Format format, Console& console) {
  RowWriter rows(console, format, {"type", "added", "removed", "changed", "attributes"});
  for (const auto& [type, counts] : changes.sums_by_type()) {
    rows.write(
        {type, counts.added, counts.removed, counts.changed, attribute_counts(counts, format)});
  }
  rows.finish();
}

Exit list_pmi_alone(const std::vector<PmiChange>& changes, Format format, Console& console) {
  if (format != Format::table) {
    write_pmi_changes(changes, format, console);
  } else if (changes.empty()) {
    console.print_line("no differences in tolerances, dimensions and datums");
  } else {
    print_pmi_changes(changes, console);
  }
  return changes.empty() ? Exit::done : Exit::data_says_no;
}

Exit run_diff(const Arguments& arguments, Console& console) {
  if (arguments.has("--pmi") && arguments.has("--summary"))
    throw Error(Failure::usage, codes::usage, "choose either --pmi or --summary");
  const Format format = format_of(arguments);
  const double tolerance = arguments.amount("--tolerance").value_or(0);
  const Repository repository(arguments.text("DB"));
  const Model older = repository.model(arguments.text("OLD"));
  const Comparison changes =
      older.compare(repository.model(arguments.text("NEW")), tolerance, console.monitor());

  if (arguments.has("--pmi")) return list_pmi_alone(changes.pmi_changes(), format, console);
  if (format == Format::table && changes.empty()) {
    console.print_line("no differences");
  } else if (arguments.has("--summary")) {
    write_sums(changes, format, console);
  } else {
    const std::vector<PmiChange> pmi = changes.pmi_changes();
    if (format == Format::table && !pmi.empty()) {
      print_pmi_changes(pmi, console);
      console.print("\n");
    }
    write_changes(changes, pmi, format, console);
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
              "moved point is one change, not one for all that uses it. A changed tolerance, "
              "dimension or datum is also told as on a drawing. Exits 1 if the "
              "models differ.",
          .examples = {"stepdb diff parts.db flange@1 flange@2",
                       "stepdb diff parts.db flange@1 flange --tolerance 1e-6 --summary",
                       "stepdb diff parts.db mount@1 mount --pmi"},
          .parameters = {repository_argument(),
                         positional("OLD", "A model: a name, name@version or id"),
                         positional("NEW", "The model to compare it with"),
                         option("--tolerance", "T", "Take reals at most this far apart as equal"),
                         flag("--summary", "Print only the sums by entity"),
                         flag("--pmi", "Compare only the tolerances, dimensions and datums"),
                         format_option()},
          .run = run_diff};
}

}  // namespace stepdb::cli
