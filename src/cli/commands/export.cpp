#include "store/reading/export.hpp"

#include "base/io/output_file.hpp"
#include "cli/command.hpp"
#include "cli/output/console.hpp"
#include "graph/neighbours.hpp"
#include "store/sources/original.hpp"

namespace stepdb::cli {
namespace {

std::vector<Diagnostic> export_root(store::Connection& repository, const store::StoredModel& model,
                                    std::uint64_t number, const ByteSink& sink) {
  store::InstanceReader reader(repository, model);
  std::vector<mapping::Instance> instances;
  for (const part21::Index index : graph::needed_by(reader, reader.find(number))) {
    instances.push_back(reader.read(index));
  }
  return store::export_instances(repository, model, instances, sink);
}

Exit run_export(const Arguments& arguments, Console& console) {
  if (arguments.has("--original") && arguments.has("--root")) {
    throw Error(Failure::usage, "usage", "--original is the whole file, so it takes no --root");
  }
  store::Connection repository(arguments.text("DB"), store::Access::read);
  const store::StoredModel model = repository.model(arguments.text("MODEL"));

  std::optional<OutputFile> file;
  if (const std::string path = output_path(arguments); !path.empty()) {
    file.emplace(path, arguments.list("DB"));
  }
  const ByteSink sink = [&](std::string_view bytes) {
    file ? file->write(bytes) : console.print(bytes);
  };
  std::vector<Diagnostic> warnings;
  if (arguments.has("--original")) {
    store::read_original(repository, model, sink);
  } else if (arguments.has("--root")) {
    warnings = export_root(repository, model, arguments.instance("--root"), sink);
  } else {
    const bool shares_terminal = !file && console.output_is_terminal();
    warnings = store::export_model(repository, model, sink,
                                   shares_terminal ? Progress() : console.progress());
  }
  if (file) file->commit();
  for (const Diagnostic& warning : warnings) console.report(warning);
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
                       "stepdb export parts.db flange --root 12"},
          .parameters = {repository_argument(), model_argument(),
                         option("-o,--output", "FILE", "Write here, not to standard output"),
                         flag("--original", "Write the imported bytes, checked against their hash"),
                         option("--root", "INSTANCE", "Write only this instance and all it needs")},
          .run = run_export};
}

}  // namespace stepdb::cli
