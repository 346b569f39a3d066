#include "cli/output/destination.hpp"

namespace stepdb::cli {
namespace {

Exit run_export(const Arguments& arguments, Console& console) {
  if (arguments.has("--original") && arguments.has("--root")) {
    throw Error(Failure::usage, codes::usage,
                "--original is the whole file, so it takes no --root");
  }
  if (arguments.has("--part") && (arguments.has("--original") || arguments.has("--root")))
    throw Error(Failure::usage, codes::usage, "--part goes with neither --original nor --root");
  Destination destination(arguments, console);
  const ByteSink sink = [&](std::string_view bytes) { destination.write(bytes); };
  Monitor monitor = console.monitor();
  if (destination.is_terminal()) monitor.progress = {};

  if (arguments.has("--original")) {
    Repository(arguments.text("DB")).write_original(arguments.text("MODEL"), sink, monitor);
  } else if (arguments.has("--root")) {
    model_of(arguments).instance(arguments.instance("--root")).write(sink, monitor);
  } else if (arguments.has("--part")) {
    model_of(arguments).write_part(arguments.text("--part"), sink, monitor);
  } else {
    model_of(arguments).write(sink, monitor);
  }
  destination.finish();
  return Exit::done;
}

}  // namespace

Command export_command() {
  return {.name = "export",
          .group = Group::models,
          .summary = "Write a model as a Part 21 file",
          .details =
              "The file is rebuilt from the tables, with the same numbers and values as the "
              "source but not its comments, layout or signature.",
          .examples = {"stepdb export parts.db flange -o flange.step",
                       "stepdb export parts.db flange --original -o as-received.step",
                       "stepdb export parts.db flange --root 12",
                       "stepdb export parts.db trolley --part AS-010 -o axle-set.step"},
          .parameters = {repository_argument(), model_argument(),
                         option("-o,--output", "FILE", "Write here, not to standard output"),
                         flag("--original", "Write the imported bytes, checked against their hash"),
                         option("--root", "INSTANCE", "Write only this instance and all it needs"),
                         option("--part", "PART", "Write only this part or sub-assembly, whole")},
          .run = run_export};
}

}  // namespace stepdb::cli
