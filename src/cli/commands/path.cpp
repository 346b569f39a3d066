#include <fmt/format.h>

#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

void write_path(const Chain& path, RowWriter& rows) {
  const auto write = [&](const NamedInstance& instance, const Cell& role, const Cell& step) {
    rows.write({instance.number, instance.type, role, step});
  };
  write(path.start, {}, {});
  for (const ChainStep& step : path.steps) {
    write(step.instance, step.role, step.direction == Direction::uses ? "uses" : "usedin");
  }
}

Exit run_path(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const Model model = model_of(arguments);
  const std::uint64_t from = arguments.instance("FROM");
  const std::uint64_t to = arguments.instance("TO");
  const Instance start = model.instance(from);
  const std::optional<Chain> path =
      start.path_to(model.instance(to), {arguments.has("--directed"), arguments.list("--avoid")});

  RowWriter rows(console, format, {"instance", "type", "role", "step"});
  if (path) write_path(*path, rows);
  if (path || format != Format::table) rows.finish();
  if (path) return Exit::done;
  console.report({Severity::error,
                  {},
                  codes::no_path,
                  fmt::format("no chain of references leads from #{} to #{}", from, to)});
  return Exit::data_says_no;
}

}  // namespace

Command path_command() {
  return {.name = "path",
          .group = Group::references,
          .summary = "Show the shortest chain of references between two instances",
          .details =
              "A chain that runs one way is preferred; failing that, it may follow references "
              "in both directions. Exits 1 if there is none.",
          .examples = {"stepdb path parts.db flange 12 5",
                       "stepdb path parts.db trolley 12 5 --avoid representation_context"},
          .parameters = {repository_argument(), model_argument(),
                         positional("FROM", "An instance: 12 or '#12'"),
                         positional("TO", "Another instance"),
                         flag("--directed", "Follow references only from user to used"),
                         option("--avoid", "ENTITY",
                                "Pass through no instance of this entity; may be repeated",
                                Parameter::Count::any),
                         format_option()},
          .run = run_path};
}

}  // namespace stepdb::cli
