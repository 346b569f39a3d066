#include "graph/path.hpp"

#include <fmt/format.h>

#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

void write_path(const graph::Skeleton& skeleton, graph::Index start,
                const std::vector<graph::PathStep>& path, RowWriter& rows) {
  const auto write = [&](graph::Index index, const Cell& role, const Cell& direction) {
    const mapping::Instance& instance = skeleton.instances[index];
    rows.write({static_cast<std::int64_t>(instance.number), instance.type->name, role, direction});
  };
  write(start, {}, {});
  for (const auto& [reference, direction] : path) {
    write(far_end(reference, direction),
          graph::role_name(skeleton.type_of(reference.from), reference.slot),
          direction == graph::Direction::uses ? "uses" : "usedin");
  }
}

Exit run_path(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  store::Connection repository(arguments.text("DB"), store::Access::read);
  store::InstanceReader reader(repository, repository.model(arguments.text("MODEL")));
  const graph::Index from = reader.find(arguments.instance("FROM"));
  const graph::Index to = reader.find(arguments.instance("TO"));
  graph::PathOptions options = {.is_directed = arguments.has("--directed")};
  for (const std::string& name : arguments.list("--avoid")) {
    options.avoided.push_back(&graph::require_entity(reader.schema(), name));
  }

  const graph::Skeleton skeleton = graph::skeleton_of(reader);
  const auto path = shortest_path(skeleton, from, to, options);
  RowWriter rows(console, format, {"instance", "type", "role", "step"});
  if (path) write_path(skeleton, from, *path, rows);
  if (path || format != Format::table) rows.finish();
  if (path) return Exit::done;
  console.report({Severity::error,
                  {},
                  "no-path",
                  fmt::format("no chain of references leads from #{} to #{}",
                              skeleton.instances[from].number, skeleton.instances[to].number)});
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
