#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "archive/repair/repair.hpp"
#include "base/text.hpp"
#include "cli/output/rows.hpp"
#include "schemas/schema_library.hpp"

namespace stepdb::cli {
namespace {

using archive::Damage;
using archive::Verification;

std::vector<Damage> repaired_damages(const archive::RepairResult& repair) {
  std::set<std::string> left;
  for (const Damage& damage : repair.after.damages) left.insert(to_string(damage));
  std::vector<Damage> repaired = repair.before.damages;
  std::erase_if(repaired, [&](const Damage& damage) { return left.contains(to_string(damage)); });
  return repaired;
}

std::vector<store::StoredModel> intact_models(const Verification& result) {
  std::set<std::int64_t> damaged;
  for (const Damage& damage : result.damages) damaged.insert(damage.model_id);
  std::vector<store::StoredModel> intact = result.models;
  std::erase_if(intact,
                [&](const store::StoredModel& model) { return damaged.contains(model.id); });
  return intact;
}

void print_verdict_rows(const archive::RepairResult& repair, Format format, Console& console) {
  RowWriter rows(console, format, {"model", "state", "part", "instance", "message"});
  const auto write = [&](const std::string& state, const std::vector<Damage>& damages) {
    for (const Damage& damage : damages) {
      rows.write({damage.model.empty() ? Cell() : damage.model, state,
                  std::string(name_of(damage.kind)),
                  damage.instance ? Cell(static_cast<std::int64_t>(*damage.instance)) : Cell(),
                  damage.message});
    }
  };
  write("repaired", repaired_damages(repair));
  write("damaged", repair.after.damages);
  for (const store::StoredModel& model : intact_models(repair.after)) {
    rows.write({model.label(), std::string("intact"), {}, {}, {}});
  }
  rows.finish();
}

void print_verdict(const archive::RepairResult& repair, Console& console) {
  const Verification& result = repair.after;
  for (const Damage& damage : repaired_damages(repair)) {
    console.print_line("repaired: " + to_string(damage));
  }
  if (repair.before.missing_triggers > result.missing_triggers) {
    console.print_line("repaired: the triggers that were missing");
  }
  for (const Damage& damage : result.damages) console.print_line("damaged: " + to_string(damage));
  const std::vector<store::StoredModel> intact = intact_models(result);
  const auto sealed =
      std::count_if(intact.begin(), intact.end(),
                    [](const store::StoredModel& model) { return model.status == "sealed"; });
  if (!result.models.empty() || result.damages.empty()) {
    console.print_line(fmt::format("{} of {} intact, {} of them sealed", intact.size(),
                                   counted(result.models.size(), "model"), sealed));
  }
  if (!result.log_head.empty() && !has_damage(result.damages, archive::DamageKind::log)) {
    console.print_line(
        fmt::format("the log is whole up to entry {}, {}", result.log_entries, result.log_head));
  }
}

Exit run_verify(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const bool repairs = arguments.has("--repair");
  if (arguments.has("--from") && !repairs) throw Error(Failure::usage, "usage", "--from goes with --repair");
  const std::string path = arguments.text("DB");
  archive::RepairResult outcome;
  if (repairs) {
    outcome = archive::repair(path, {arguments.text("MODEL"), arguments.text("--from"), schemas::user_library_folder(), console.progress()});
  } else {
    outcome.after = archive::verify_file(path, arguments.text("MODEL"), console.progress());
  }
  if (format == Format::table) {
    print_verdict(outcome, console);
  } else {
    print_verdict_rows(outcome, format, console);
  }

  const Verification& result = outcome.after;
  for (const Diagnostic& warning : result.warnings) console.report(warning);
  if (result.missing_triggers != 0) {
    console.report({Severity::warning,
                    {path},
                    "unguarded",
                    fmt::format("it lacks {} against changes by other programs; --repair adds them",
                                counted(result.missing_triggers, "trigger"))});
  }
  if (result.damages.empty()) return Exit::done;
  console.report({Severity::error,
                  {path},
                  "damaged",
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
          {"stepdb verify parts.db", "stepdb verify parts.db flange --repair", "stepdb verify parts.db --repair --from copy.db"},
          {repository_argument(),
           positional("MODEL", "The one model to check; all if none is given",
                      Parameter::Count::at_most_one),
           flag("--repair", "Rebuild what is damaged from intact originals, schemas and the log"),
           option("--from", "COPY", "With --repair: take from this copy what cannot be rebuilt"),
           format_option()},
          run_verify};
}

}  // namespace stepdb::cli
