#include "graph/cycles.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

using graph::Cycle;
using graph::Skeleton;

std::string role_text(const Skeleton& skeleton, const graph::Edge& reference) {
  return graph::role_name(skeleton.type_of(reference.from), reference.slot);
}

Json numbers_json(const Skeleton& skeleton, const std::vector<graph::Index>& instances) {
  std::string json = "[";
  for (const graph::Index instance : instances) {
    if (json.size() > 1) json += ',';
    json += std::to_string(skeleton.instances[instance].number);
  }
  return {json + ']'};
}

Json roles_json(const Skeleton& skeleton, const Cycle& cycle) {
  std::string json = "[";
  for (const graph::Edge& reference : cycle.references) {
    if (json.size() > 1) json += ',';
    append_json_string(json, role_text(skeleton, reference));
  }
  return {json + ']'};
}

void write_cycles(const Skeleton& skeleton, const std::vector<Cycle>& cycles, Format format,
                  Console& console) {
  RowWriter rows(console, format, {"kind", "instances", "roles", "entangled"});
  for (const Cycle& cycle : cycles) {
    rows.write({std::string(name_of(cycle.kind)), numbers_json(skeleton, cycle.instances),
                roles_json(skeleton, cycle), numbers_json(skeleton, cycle.entangled)});
  }
  rows.finish();
}

/// For people, a cycle takes a line for each instance.
void describe_cycle(const Skeleton& skeleton, const Cycle& cycle, Console& console) {
  constexpr std::size_t longest_list = 72;
  console.print_line(fmt::format("{} cycle of {}", name_of(cycle.kind),
                                 counted(cycle.instances.size(), "instance")));
  for (std::size_t i = 0; i < cycle.instances.size(); ++i) {
    const mapping::Instance& instance = skeleton.instances[cycle.instances[i]];
    const mapping::Instance& next =
        skeleton.instances[cycle.instances[(i + 1) % cycle.instances.size()]];
    const graph::Edge& reference = cycle.references[i];
    console.print_line(fmt::format("  #{} {} {} #{} as {}", instance.number, instance.type->name,
                                   reference.from == cycle.instances[i] ? "uses" : "is used in",
                                   next.number, role_text(skeleton, reference)));
  }
  if (cycle.entangled.empty()) return;
  console.print_line(fmt::format(
      "  cycles that touch this one hold {}: {}", counted(cycle.entangled.size(), "more instance"),
      abbreviated(numbers_json(skeleton, cycle.entangled).text, longest_list)));
}

void note_unknown_entities(const Skeleton& skeleton, Console& console) {
  const std::size_t count =
      std::count_if(skeleton.instances.begin(), skeleton.instances.end(),
                    [](const mapping::Instance& instance) { return !instance.type->is_known(); });
  if (count == 0) return;
  console.report({Severity::note,
                  {},
                  "unknown-entities",
                  fmt::format("the schema lacks the entities of {}, so any relationships among "
                              "them were not followed",
                              counted(count, "instance"))});
}

Exit run_cycles(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  store::Connection repository(arguments.text("DB"), store::Access::read);
  store::InstanceReader reader(repository, repository.model(arguments.text("MODEL")),
                               express::Depth::everything);
  std::vector<graph::Relation> relations = graph::guarded_relations(reader.schema());
  for (const std::string& text : arguments.list("--via")) {
    relations.push_back(graph::parse_relation(reader.schema(), text));
  }

  const Skeleton skeleton = graph::skeleton_of(reader);
  std::vector<Cycle> cycles = find_cycles(reader.schema(), skeleton, relations);
  const auto is_intended = [](const Cycle& cycle) {
    return cycle.kind == graph::CycleKind::intended;
  };
  const bool has_faults = !std::all_of(cycles.begin(), cycles.end(), is_intended);
  const std::size_t hidden = arguments.has("--all") ? 0 : std::erase_if(cycles, is_intended);

  if (format == Format::table) {
    for (const Cycle& cycle : cycles) describe_cycle(skeleton, cycle, console);
    if (cycles.empty()) console.print_line(hidden > 0 ? "no faulty cycles" : "no cycles");
  } else {
    write_cycles(skeleton, cycles, format, console);
  }
  if (hidden > 0) {
    console.report(
        {Severity::note,
         {},
         "intended-cycles",
         fmt::format("--all also lists {} that the schema intends", counted(hidden, "cycle"))});
  }
  note_unknown_entities(skeleton, console);
  return has_faults ? Exit::data_says_no : Exit::done;
}

}  // namespace

Command cycles_command() {
  return {.name = "cycles",
          .group = Group::references,
          .summary = "Find cycles of references, and of relationships that must be acyclic",
          .details =
              "Checks assemblies, representation relationships, IFC's decomposition and all "
              "that the schema's acyclic functions guard. Exits 1 if it finds a cycle that the "
              "schema does not intend.",
          .examples = {"stepdb cycles parts.db trolley",
                       "stepdb cycles parts.db trolley --via "
                       "shape_aspect_relationship:relating_shape_aspect:related_shape_aspect"},
          .parameters = {repository_argument(), model_argument(),
                         option("--via", "ENTITY:FROM:TO",
                                "Also check this relationship, by two attributes; may be repeated",
                                Parameter::Count::any),
                         flag("--all", "Also list the cycles that the schema intends"),
                         format_option()},
          .run = run_cycles};
}

}  // namespace stepdb::cli
