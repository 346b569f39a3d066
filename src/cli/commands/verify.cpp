#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "cli/output/flag_names.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

void print_verdict_rows(const RepairResult& repair, Format format, Console& console) {
  RowWriter rows(console, format, {"model", "state", "part", "instance", "message"});
  const auto write = [&](const std::string& state, const std::vector<Damage>& damages) {
    for (const Damage& damage : damages) {
      rows.write({unless_empty(damage.model), state, name_of(damage.kind), damage.instance,
                  damage.message});
    }
  };
  write("repaired", repair.repaired());
  write("damaged", repair.after.damages);
  for (const StoredModel& model : repair.after.intact_models()) {
    rows.write({model.label(), std::string("intact"), {}, {}, {}});
  }
  rows.finish();
}

void print_verdict(const RepairResult& repair, Console& console) {
  const Verification& result = repair.after;
  for (const Damage& damage : repair.repaired()) {
    console.print_line("repaired: " + to_string(damage));
  }
  if (repair.before.missing_triggers > result.missing_triggers) {
    console.print_line("repaired: the triggers that were missing");
  }
  for (const Damage& damage : result.damages) console.print_line("damaged: " + to_string(damage));
  const std::vector<StoredModel> intact = result.intact_models();
  const auto sealed = std::count_if(intact.begin(), intact.end(), [](const StoredModel& model) {
    return model.status == Status::sealed;
  });
  if (!result.models.empty() || result.damages.empty()) {
    console.print_line(fmt::format("{} of {} intact, {} of them sealed", intact.size(),
                                   counted(result.models.size(), "model"), sealed));
  }
  if (!result.log_head.empty() && !has_damage(result.damages, DamageKind::log)) {
    console.print_line(
        fmt::format("the log is whole up to entry {}, {}", result.log_entries, result.log_head));
  }
}

Exit run_verify(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const bool repairs = arguments.has("--repair");
  if (arguments.has("--from") && !repairs)
    throw Error(Failure::usage, codes::usage, "--from goes with --repair");
  const std::string path = arguments.text("DB");
  RepairResult outcome;
  if (repairs) {
    outcome = Repository(path).repair(
        {arguments.text("MODEL"), arguments.text("--from"), encoding_flag}, console.monitor());
  } else {
    outcome.after = Repository(path).verify(arguments.text("MODEL"), console.monitor());
  }
  if (format == Format::table) {
    print_verdict(outcome, console);
  } else {
    print_verdict_rows(outcome, format, console);
  }

  const Verification& result = outcome.after;
  console.report_all(result.warnings);
  if (result.missing_triggers != 0) {
    console.report({Severity::warning,
                    {path},
                    codes::unguarded,
                    fmt::format("it lacks {} against changes by other programs; --repair adds them",
                                counted(result.missing_triggers, "trigger"))});
  }
  if (result.damages.empty()) return Exit::done;
  console.report(
      {Severity::error,
       {path},
       codes::damaged,
       repairs ? "what is left cannot be made anew; name a copy with --from, or restore a bag"
               : "the repository is damaged; keep a copy of it, then try --repair"});
  return Exit::data_says_no;
}

}  // namespace

Command verify_command() {
  return {"verify",
          Group::archive,
          "Check that nothing stored has changed",
          "Runs SQLite's integrity check, recomputes every hash, and holds the tables and step_ref "
          "against the originals. Exits with 1 on damage. Without --repair it only reads.",
          {"stepdb verify parts.db", "stepdb verify parts.db flange --repair",
           "stepdb verify parts.db --repair --from copy.db"},
          {repository_argument(),
           positional("MODEL", "The one model to check; all if none is given",
                      Parameter::Count::at_most_one),
           flag("--repair", "Rebuild what is damaged from intact originals, schemas and the log"),
           option("--from", "COPY", "With --repair: take from this copy what cannot be rebuilt"),
           format_option()},
          run_verify};
}

}  // namespace stepdb::cli
