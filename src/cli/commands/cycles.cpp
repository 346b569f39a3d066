#include <fmt/format.h>

#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

Json numbers_json(const std::vector<std::uint64_t>& numbers) {
  return {fmt::format("[{}]", fmt::join(numbers, ","))};
}

void write_cycles(const std::vector<NamedCycle>& cycles, Format format, Console& console) {
  RowWriter rows(console, format, {"kind", "instances", "roles", "entangled"});
  for (const NamedCycle& cycle : cycles) {
    std::vector<std::uint64_t> numbers = {cycle.chain.start.number};
    std::string roles;
    JsonWriter writer(roles);
    writer.begin_list();
    for (const ChainStep& step : cycle.chain.steps) {
      numbers.push_back(step.instance.number);
      writer.string(step.role);
    }
    writer.end_list();
    numbers.pop_back();  // The start again.
    rows.write(
        {name_of(cycle.kind), numbers_json(numbers), Json{roles}, numbers_json(cycle.entangled)});
  }
  rows.finish();
}

/// For people, a cycle takes a line for each instance.
void describe_cycle(const NamedCycle& cycle, Console& console) {
  constexpr std::size_t longest_list = 72;
  console.print_line(fmt::format("{} cycle of {}", name_of(cycle.kind),
                                 counted(cycle.chain.steps.size(), "instance")));
  const NamedInstance* instance = &cycle.chain.start;
  for (const ChainStep& step : cycle.chain.steps) {
    console.print_line(fmt::format("  #{} {} {} #{} as {}", instance->number, instance->type,
                                   step.direction == Direction::uses ? "uses" : "is used in",
                                   step.instance.number, step.role));
    instance = &step.instance;
  }
  if (cycle.entangled.empty()) return;
  console.print_line(fmt::format("  cycles that touch this one hold {}: {}",
                                 counted(cycle.entangled.size(), "more instance"),
                                 abbreviated(numbers_json(cycle.entangled).text, longest_list)));
}

void note_unknown_entities(std::size_t count, Console& console) {
  if (count == 0) return;
  console.report({Severity::note,
                  {},
                  codes::unknown_entities,
                  fmt::format("the schema lacks the entities of {}, so any relationships among "
                              "them were not followed",
                              counted(count, "instance"))});
}

Exit run_cycles(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const CyclesAnswer answer =
      model_of(arguments).cycles({arguments.list("--via"), arguments.has("--all")});
  const std::size_t hidden = answer.unlisted_intended;

  if (format == Format::table) {
    for (const NamedCycle& cycle : answer.cycles) describe_cycle(cycle, console);
    if (answer.cycles.empty()) console.print_line(hidden > 0 ? "no faulty cycles" : "no cycles");
  } else {
    write_cycles(answer.cycles, format, console);
  }
  if (hidden > 0) {
    console.report(
        {Severity::note,
         {},
         codes::intended_cycles,
         fmt::format("--all also lists {} that the schema intends", counted(hidden, "cycle"))});
  }
  note_unknown_entities(answer.unknown_instances, console);
  return answer.has_faults ? Exit::data_says_no : Exit::done;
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
