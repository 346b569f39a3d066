#include <algorithm>

#include "cli/options/reading_options.hpp"
#include "cli/validating.hpp"

namespace stepdb::cli {
namespace {

Exit run_check(const Arguments& arguments, Console& console) {
  const ValidationOptions options = validation_options_of(arguments);
  const FileOptions reading = file_options_of(arguments);
  const std::vector<std::string> files = find_model_files(arguments.list("FILE"));
  ReportWriter writer(arguments, arguments.has("--junit") ? files_read(files, reading) : files,
                      console);

  Exit exit = Exit::done;
  const auto write = [&](CheckResult result) {
    if (result.refusal) {
      console.report(result.refusal->diagnostic());
      exit = std::max(exit, static_cast<Exit>(result.refusal->failure()));
    }
    writer.write(std::move(result.report));
  };
  check_files(files, reading, options, write, console.monitor());
  return std::max(exit, writer.finish());
}

}  // namespace

Command check_command() {
  return {"check",
          Group::validation,
          "Say whether files are sound and valid, with no repository",
          "A file that is refused does not stop the others. Exits with 1 if a file is refused, or "
          "a rule is violated or could not be evaluated; --fail-on goes by severity instead.",
          {"stepdb check bracket.step", "stepdb check parts --fail-on error",
           "stepdb check parts --schema schemas --junit report.xml",
           "stepdb check bracket.step --rule 'product_*' --format json"},
          with_validation_options({files_argument(), schema_option(), encoding_option(),
                                   short_names_option(), strict_option()}),
          run_check};
}

}  // namespace stepdb::cli
