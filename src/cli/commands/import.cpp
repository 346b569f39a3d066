#include "store/writing/import.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/output/import_report.hpp"
#include "cli/output/rows.hpp"
#include "cli/reading_options.hpp"
#include "store/errors.hpp"
#include "store/sources/schemas.hpp"

namespace stepdb::cli {
namespace {

/// A line for each file, or in the other formats a row.
class ImportLog {
 public:
  ImportLog(Console& console, Format format) : console_(console) {
    if (format == Format::table) return;
    rows_.emplace(console, format, columns_);
  }

  void add(const std::string& file, const store::Imported& imported) {
    const store::StoredModel& model = imported.model;
    report_import(console_, file, imported);
    if (rows_) {
      rows_->write({file,
                    imported.is_new ? "imported" : "unchanged",
                    {},
                    model.id,
                    model.name,
                    model.version,
                    model.schema_name,
                    json_of(model.rests_on_core),
                    model.instances,
                    model.references,
                    model.unknown_instances,
                    std::ssize(imported.findings)});
    } else if (imported.is_new) {
      console_.print_line(fmt::format("imported {}: {}", model.label(), import_summary(imported)));
    } else {
      console_.print_line(
          fmt::format("unchanged: {} is already stored as {}", file, model.label()));
    }
  }

  void add(const std::string& file, const Error& error) {
    Diagnostic diagnostic = error.diagnostic();
    if (diagnostic.location.file.empty()) diagnostic.location.file = file;
    console_.report(diagnostic);
    std::vector<Cell> row = {file, "refused", diagnostic.message};
    row.resize(columns_.size());
    if (rows_) rows_->write(row);
  }

  void finish() {
    if (rows_) rows_->finish();
  }

 private:
  const std::vector<std::string> columns_ = {"file",
                                             "result",
                                             "error",
                                             "id",
                                             "model",
                                             "version",
                                             "schema",
                                             "rests_on_core",
                                             "instances",
                                             "references",
                                             "unknown_instances",
                                             "findings"};
  Console& console_;
  std::optional<RowWriter> rows_;
};

/// The repository and what it adds to the search for schemas.
struct Destination {
  explicit Destination(const Arguments& arguments)
      : repository(arguments.text("DB"), store::Access::create),
        finder(with_kept_schemas(schema_search(arguments), repository)) {}

  store::Connection repository;
  schemas::SchemaFinder finder;
};

Exit run_import(const Arguments& arguments, Console& console) {
  const std::vector<std::string> paths = input_paths(arguments);
  if (arguments.has("--name") && (paths.size() > 1 || arguments.text("--name").empty())) {
    throw Error(Failure::usage, "usage", "--name takes a name for one file");
  }
  const store::ImportOptions options{arguments.text("--name"), read_options(arguments),
                                     console.progress()};
  ImportLog log(console, format_of(arguments));

  // Opened for the first file that exists, so that a mistyped call creates nothing.
  std::optional<Destination> destination;
  Exit exit = Exit::done;
  for (const std::string& path : paths) {
    std::optional<Input> input;
    try {
      input = Input::from_file(path);
      if (!destination) destination.emplace(arguments);
      log.add(input->name(),
              store::import_model(destination->repository, *input, destination->finder, options));
    } catch (const std::exception& exception) {
      const Error error = store::as_error(exception);
      log.add(path, error);
      exit = std::max(exit, static_cast<Exit>(error.failure()));
      // A fault of the repository or of the call would meet every other file too.
      const bool is_about_file = !input || (destination && error.failure() == Failure::refused);
      if (!is_about_file) break;
    }
  }
  log.finish();
  return exit;
}

}  // namespace

Command import_command() {
  return {.name = "import",
          .group = Group::models,
          .summary = "Store STEP files in a repository, which is created if need be",
          .details =
              "Each file is stored whole or not at all, and one refused file does not stop the "
              "rest. Bytes that are stored already change nothing; new bytes under a known name "
              "become its next version. Without --schema, the schema comes from the repository, "
              "the library or the built-in core.",
          .examples = {"stepdb import parts.db bracket.step",
                       "stepdb import parts.db deliveries/ --schema schemas/"},
          .parameters = {repository_argument(), files_argument(), schema_option(),
                         option("--name", "NAME", "The model's name, if not the file's"),
                         encoding_option(), strict_option(), short_names_option(), format_option()},
          .run = run_import};
}

}  // namespace stepdb::cli
