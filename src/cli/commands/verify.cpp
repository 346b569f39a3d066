#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "cli/output/flag_names.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

std::string describe(const Attestation& attestation) {
  using State = Attestation::State;
  if (attestation.state == State::not_sealed) return "nobody vouches for it";
  if (attestation.state == State::unsigned_) return "it is sealed, but nobody vouches for that";
  std::string text = "signed";
  if (!attestation.through.empty()) text += " as a part of " + attestation.through;
  if (!attestation.signer.empty()) text += " by " + attestation.signer;
  if (attestation.state != State::broken && attestation.through.empty()) {
    text += " at " + attestation.signed_at;
    text += attestation.log_entry == 0
                ? ", in another repository, so not with this log"
                : fmt::format(", with the log up to entry {}", attestation.log_entry);
  }
  return attestation.remark.empty() ? text : text + "; " + attestation.remark;
}

void print_verdict_rows(const RepairResult& repair, bool with_signers, Format format,
                        Console& console) {
  std::vector<std::string> columns = {"model", "state", "part", "instance", "message"};
  if (with_signers)
    columns.insert(columns.end(), {"signer", "fingerprint", "signed_at", "log_entry", "through"});
  RowWriter rows(console, format, columns);
  const auto write_padded = [&](std::vector<Cell> row) {
    row.resize(columns.size());
    rows.write(row);
  };
  const auto write = [&](const std::string& state, const std::vector<Damage>& damages) {
    for (const Damage& damage : damages) {
      write_padded({unless_empty(damage.model), state, name_of(damage.kind), damage.instance,
                    damage.message});
    }
  };
  write("repaired", repair.repaired());
  write("damaged", repair.after.damages);
  for (const StoredModel& model : repair.after.intact_models()) {
    write_padded({model.label(), std::string("intact")});
  }
  for (const Attestation& each : repair.after.attestations) {
    rows.write({each.model,
                name_of(each.state),
                name_of(DamageKind::signature),
                {},
                describe(each),
                unless_empty(each.signer),
                unless_empty(each.fingerprint),
                unless_empty(each.signed_at),
                each.log_entry == 0 ? Cell() : Cell(each.log_entry),
                unless_empty(each.through)});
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
  for (const Attestation& each : result.attestations) {
    std::string state(name_of(each.state));
    std::ranges::replace(state, '_', ' ');
    console.print_line(fmt::format("{}: {}: {}", state, each.model, describe(each)));
  }
}

Exit run_verify(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const bool repairs = arguments.has("--repair");
  if (arguments.has("--from") && !repairs)
    throw Error(Failure::usage, codes::usage, "--from goes with --repair");
  const bool asks_who_signed = arguments.has("--trust");
  if (arguments.has("--as-of") && !asks_who_signed)
    throw Error(Failure::usage, codes::usage, "--as-of goes with --trust");
  const std::string path = arguments.text("DB");
  RepairResult outcome;
  if (repairs) {
    outcome = Repository(path).repair(
        {arguments.text("MODEL"), arguments.text("--from"), encoding_flag}, console.monitor());
  } else if (!asks_who_signed) {
    outcome.after = Repository(path).verify(arguments.text("MODEL"), console.monitor());
  }
  if (asks_who_signed) {
    console.report_all(outcome.after.warnings);
    outcome.after =
        Repository(path).verify_signed({arguments.text("--trust"), arguments.text("--as-of")},
                                       arguments.text("MODEL"), console.monitor());
  }
  if (format == Format::table) {
    print_verdict(outcome, console);
  } else {
    print_verdict_rows(outcome, asks_who_signed, format, console);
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
  if (result.damages.empty()) {
    if (!asks_who_signed || result.is_trusted()) return Exit::done;
    const bool has_seal =
        std::ranges::count(result.models, Status::sealed, &StoredModel::status) != 0;
    console.report({Severity::error,
                    {path},
                    codes::not_trusted,
                    has_seal ? "not every seal has a signature that you trust"
                             : "nothing is sealed, so nothing is signed"});
    return Exit::data_says_no;
  }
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
  return {
      "verify",
      Group::archive,
      "Check that nothing stored has changed",
      "Runs SQLite's integrity check, recomputes every hash, and holds the tables and step_ref "
      "against the originals. Exits with 1 on damage. Without --repair it only reads. With "
      "--trust it says who signed, and exits with 1 unless there is a seal and each has a "
      "trusted signature.",
      {"stepdb verify parts.db", "stepdb verify parts.db flange --repair",
       "stepdb verify parts.db --repair --from copy.db", "stepdb verify parts.db --trust ca.pem"},
      {repository_argument(),
       positional("MODEL", "The one model to check, with its sealed parts; all if none is given",
                  Parameter::Count::at_most_one),
       flag("--repair", "Rebuild what is damaged from intact originals, schemas and the log"),
       option("--from", "COPY", "With --repair: take from this copy what cannot be rebuilt"),
       option("--trust", "FILE", "Check the signatures against the certificates in this file"),
       option("--as-of", "DATE", "With --trust: take certificates that were valid on this day"),
       format_option()},
      run_verify};
}

}  // namespace stepdb::cli
