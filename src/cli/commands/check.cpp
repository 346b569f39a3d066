#include <algorithm>

#include "cli/reading_options.hpp"
#include "cli/validating.hpp"
#include "mapping/population.hpp"
#include "store/writing/import.hpp"

namespace stepdb::cli {
namespace {

mapping::Population read_for_check(const std::string& path, const part21::ReadOptions& options,
                                   schemas::SchemaFinder& finder, Console& console) {
  const Input input = Input::from_file(path);
  const part21::Survey survey = part21::survey(input, options);
  const schemas::SchemaChoice choice = finder.choose(survey, input.name());
  for (const Diagnostic& note : choice.notes) console.report(note);
  return mapping::read_population(input, survey, options, choice.schema, console.progress());
}

/// So that a pipeline that reads only the report still learns of the file.
rules::Report report_of_refusal(const Diagnostic& cause) {
  return {.findings = {
              {cause.code, FindingKind::syntax, std::nullopt, cause.location.line, cause.message}}};
}

Exit run_check(const Arguments& arguments, Console& console) {
  const rules::ValidationOptions options = validation_options_of(arguments);
  const part21::ReadOptions reading = read_options(arguments);
  const std::vector<std::string> paths = input_paths(arguments);
  schemas::SchemaFinder finder(schema_search(arguments));
  ReportWriter writer(arguments, arguments.has("--junit") ? files_read(arguments, paths) : paths,
                      console);
  Exit exit = Exit::done;
  for (const std::string& path : paths) {
    rules::Report report;
    try {
      report = rules::validate(read_for_check(path, reading, finder, console), "", options,
                               console.progress());
    } catch (const Error& error) {
      // A wrong call or a broken schema would be the same for every file.
      const bool is_schema = arguments.has("--schema") &&
                             error.diagnostic().location.file == arguments.text("--schema");
      if (error.failure() == Failure::usage || is_schema) throw;
      console.report(error.diagnostic());
      exit = std::max(exit, static_cast<Exit>(error.failure()));
      report = report_of_refusal(error.diagnostic());
    }
    report.model = store::model_name_for(path);
    report.file = path;
    writer.write(report);
  }
  return std::max(exit, writer.finish());
}

}  // namespace

Command check_command() {
  return {"check",
          Group::validation,
          "Check files against every rule of their schemas, with no repository",
          "A file that is refused does not stop the others. Exits with 1 if a file is refused, or "
          "a rule is violated or could not be evaluated.",
          {"stepdb check bracket.step", "stepdb check parts --schema schemas --junit report.xml",
           "stepdb check bracket.step --rule 'product_*' --format json"},
          with_validation_options({files_argument(), schema_option(), encoding_option(),
                                   short_names_option(), strict_option()}),
          run_check};
}

}  // namespace stepdb::cli
