#include <fmt/format.h>

#include <algorithm>

#include "cli/options/reading_options.hpp"
#include "cli/output/flag_names.hpp"
#include "cli/output/import_report.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

/// A line for each file, or in the other formats a row.
class ImportLog {
 public:
  ImportLog(Console& console, Format format) : console_(console), format_(format) {}

  void add(const ImportResult& result) {
    if (format_ != Format::table && !rows_) rows_.emplace(console_, format_, columns_);
    result.refusal ? add_refused(result.file, *result.refusal) : add_stored(result);
  }

  void finish() {
    if (rows_) rows_->finish();
  }

 private:
  void add_stored(const ImportResult& result) {
    const StoredModel& model = result.model;
    report_import(console_, result);
    if (rows_) {
      rows_->write({result.file,
                    result.is_new ? "imported" : "unchanged",
                    {},
                    model.id,
                    model.name,
                    model.version,
                    model.schema_name,
                    json_of(model.rests_on_core),
                    model.instances,
                    model.references,
                    model.unknown_instances,
                    result.findings.size()});
    } else if (result.is_new) {
      console_.print_line(fmt::format("imported {}: {}", model.label(), import_summary(result)));
    } else {
      console_.print_line(
          fmt::format("unchanged: {} is already stored as {}", result.file, model.label()));
    }
  }

  void add_refused(const std::string& file, const Error& error) {
    Diagnostic diagnostic = error.diagnostic();
    if (diagnostic.location.file.empty()) diagnostic.location.file = file;
    console_.report(diagnostic);
    std::vector<Cell> row = {file, "refused", with_flag_names(diagnostic.message)};
    row.resize(columns_.size());
    if (rows_) rows_->write(row);
  }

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
  Format format_;
  std::optional<RowWriter> rows_;
};

Exit run_import(const Arguments& arguments, Console& console) {
  const std::vector<std::string> files = find_model_files(arguments.list("FILE"));
  if (arguments.has("--name") && (files.size() > 1 || arguments.text("--name").empty())) {
    throw Error(Failure::usage, codes::usage, "--name takes a name for one file");
  }
  ImportLog log(console, format_of(arguments));
  Exit exit = Exit::done;
  const auto add = [&](const ImportResult& result) {
    log.add(result);
    if (result.refusal) exit = std::max(exit, static_cast<Exit>(result.refusal->failure()));
  };
  Repository(arguments.text("DB"))
      .import_files(files, file_options_of(arguments), arguments.text("--name"), add,
                    console.monitor());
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
