#include "base/text.hpp"
#include "cli/output/destination.hpp"

namespace stepdb::cli {
namespace {

bool wants_svg(const Arguments& arguments) {
  const std::string format = arguments.text("--format");
  if (format.empty()) return to_lower(arguments.text("--output")).ends_with(".svg");
  if (format == "dot" || format == "svg") return format == "svg";
  throw Error(Failure::usage, codes::usage, "unknown format '" + format + "': choose dot or svg");
}

Exit run_graph(const Arguments& arguments, Console& console) {
  PictureOptions options{.is_svg = wants_svg(arguments)};
  options.depth = arguments.number("--depth").value_or(options.depth);
  options.limit = arguments.number("--limit").value_or(options.limit);
  Destination destination(arguments, console);
  destination.write(model_of(arguments).instance(arguments.instance("INSTANCE")).draw(options));
  destination.finish();
  return Exit::done;
}

}  // namespace

Command graph_command() {
  return {.name = "graph",
          .group = Group::references,
          .summary = "Draw an instance's neighbourhood as Graphviz DOT or SVG",
          .details = "Arrows lead from user to used. SVG needs Graphviz's program dot.",
          .examples = {"stepdb graph parts.db flange 12",
                       "stepdb graph parts.db flange 12 --depth 3 -o flange.svg"},
          .parameters = {repository_argument(), model_argument(), instance_argument(),
                         option("--depth", "N", "How many references away to go (default 2)"),
                         option("--limit", "N",
                                "Neighbours to show in one role, or 0 for all (default 6)"),
                         option("--format", "FORMAT", "dot (the default) or svg"),
                         option("-o,--output", "FILE",
                                "Write to this file; as SVG if it ends in .svg")},
          .run = run_graph};
}

}  // namespace stepdb::cli
