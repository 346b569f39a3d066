#include "cli/validating.hpp"
#include "store/connection.hpp"

namespace stepdb::cli {
namespace {

Exit run_validate(const Arguments& arguments, Console& console) {
  const rules::ValidationOptions options = validation_options_of(arguments);
  const bool is_dry_run = arguments.has("--dry-run");
  const bool stores = !is_dry_run && options.selection.includes_all();
  ReportWriter writer(arguments, arguments.list("DB"), console);
  store::Connection repository(arguments.text("DB"),
                               stores ? store::Access::write : store::Access::read);
  const store::StoredModel model = repository.model(arguments.text("MODEL"));
  const rules::Report report = rules::validate(repository, model, options, console.progress());
  if (stores) rules::store_report(repository, model, report);
  writer.write(report);
  if (!stores && !is_dry_run) {
    console.report(
        {Severity::note,
         {},
         "not-stored",
         "some rules were left out, so the stored findings and status stay as they were"});
  }
  return writer.finish();
}

}  // namespace

Command validate_command() {
  return {"validate",
          Group::validation,
          "Check a stored model against every rule of its schema",
          "The findings go to step_finding and set the model's status, unless rules were left out "
          "or the model is sealed. Exits with 1 if a rule is violated or could not be evaluated.",
          {"stepdb validate parts.db flange", "stepdb validate parts.db flange --format json",
           "stepdb validate parts.db flange --kind where --skip representation_item.wr1"},
          with_validation_options({repository_argument(), model_argument(),
                                   flag("--dry-run", "Report, but change nothing")}),
          run_validate};
}

}  // namespace stepdb::cli
