#include "cli/validating.hpp"

namespace stepdb::cli {
namespace {

Exit run_validate(const Arguments& arguments, Console& console) {
  const ValidationOptions options = validation_options_of(arguments);
  const bool is_dry_run = arguments.has("--dry-run");
  ReportWriter writer(arguments, arguments.list("DB"), console);
  const Model model = model_of(arguments);
  writer.write(is_dry_run ? model.check(options, console.monitor())
                          : model.validate(options, console.monitor()));
  if (!is_dry_run && !options.selection.includes_all()) {
    console.report(
        {Severity::note,
         {},
         codes::not_stored,
         "some rules were left out, so the stored findings and status stay as they were"});
  }
  return writer.finish();
}

}  // namespace

Command validate_command() {
  return {"validate",
          Group::validation,
          "Say whether a stored model is sound and valid",
          "The findings go to step_finding and set the model's status, unless rules were left out "
          "or the model is sealed. Exits with 1 if a rule is violated or could not be evaluated; "
          "--fail-on goes by severity instead.",
          {"stepdb validate parts.db flange", "stepdb validate parts.db flange --format json",
           "stepdb validate parts.db flange --kind where --skip representation_item.wr1"},
          with_validation_options({repository_argument(), model_argument(),
                                   flag("--dry-run", "Report, but change nothing")}),
          run_validate};
}

}  // namespace stepdb::cli
