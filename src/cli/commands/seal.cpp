#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "cli/output/rows.hpp"
#include "cli/validating.hpp"

namespace stepdb::cli {
namespace {

std::vector<Waiver> waivers_from_options(const Arguments& arguments) {
  if ((arguments.has("--waive") || arguments.has("--accept")) != arguments.has("--reason")) {
    throw Error(Failure::usage, codes::usage,
                arguments.has("--accept") ? "--accept and --reason go together"
                                          : "--waive and --reason go together");
  }
  std::vector<Waiver> waivers;
  for (const std::string& subject : arguments.list("--waive")) {
    waivers.push_back(make_waiver(subject, arguments.text("--reason")));
  }
  return waivers;
}

/// A file is made to serve many models, so only the options' waivers are expected to apply.
void warn_of_unused(const std::vector<Waiver>& from_options, const WaiverMatch& match,
                    Console& console) {
  for (const Waiver& waiver : match.unused) {
    if (std::find(from_options.begin(), from_options.end(), waiver) == from_options.end()) continue;
    console.report(
        {Severity::warning,
         {},
         codes::unused_waiver,
         fmt::format("no finding needs the waiver '{}', so it is not recorded", waiver.subject())});
  }
}

void print_seal(const SealResult& sealing, const Seal& seal, Format format, Console& console) {
  const auto waivers = std::ssize(seal.waivers);
  if (format != Format::table) {
    RowWriter rows(console, format,
                   {"model", "sealed_at", "program", "original_sha256", "schema", "schema_sha256",
                    "tables_sha256", "waivers", "seal_sha256", "sound", "measures_sha256"});
    rows.write({sealing.model.label(), seal.sealed_at, seal.program, seal.original_sha256,
                seal.schema_name, seal.schema_sha256, seal.tables_sha256, waivers, seal.sha256,
                seal.sound ? Cell(json_of(*seal.sound == 1)) : Cell(), seal.measures_sha256});
    return rows.finish();
  }
  console.print_line(fmt::format(
      "{} {} {}, under {}, with {}", sealing.model.label(),
      sealing.was_sealed_before ? "was already sealed at" : "is sealed as of", seal.sealed_at,
      seal.schema_is_core != 0 ? "the built-in core" : "the published schema " + seal.schema_name,
      counted(waivers, "waiver")));
  for (const Waiver& waiver : seal.waivers) {
    console.print_line(fmt::format("  {}: {}", waiver.subject(), waiver.reason));
  }
  if (seal.sound == 0) console.print_line("the seal records that the model is not sound");
  console.print_line("seal " + seal.sha256);
}

std::string refusal_of(const SealResult& sealing) {
  const std::vector<Finding>& unwaived = sealing.match.unwaived;
  const auto errors = std::ranges::count(unwaived, Severity::error, &Finding::severity);
  return fmt::format(
      "{} is not sealed: no waiver covers {}, with {}; save the output, give the reasons, and pass "
      "it to --waivers{}",
      sealing.model.label(), counted(unwaived.size(), "finding"),
      errors == 0 ? "no error among them" : counted(errors, "error") + " among them",
      errors == 0 ? ", or use --accept warning --reason TEXT" : "");
}

Exit run_seal(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const std::vector<Waiver> from_options = waivers_from_options(arguments);
  std::vector<Waiver> waivers = from_options;
  for (const std::string& path : arguments.list("--waivers")) {
    for (Waiver& waiver : read_waivers(path)) {
      waivers.push_back(std::move(waiver));
    }
  }
  SealOptions options{std::move(waivers), arguments.number("--max-steps").value_or(0)};
  options.severities = severities_of(arguments);
  if (arguments.has("--accept"))
    options.acceptance = make_acceptance(arguments.text("--accept"), arguments.text("--reason"));
  const SealResult sealing = model_of(arguments).seal(options, console.monitor());
  if (sealing.report.measurement) console.report_all(sealing.report.measurement->warnings);
  warn_of_unused(from_options, sealing.match, console);
  if (sealing.seal) {
    print_seal(sealing, *sealing.seal, format, console);
    return Exit::done;
  }
  console.print(propose_waivers(sealing.report, sealing.match));
  console.report({Severity::error, {arguments.text("DB")}, codes::not_waived, refusal_of(sealing)});
  return Exit::data_says_no;
}

}  // namespace

Command seal_command() {
  return {
      "seal",
      Group::archive,
      "Validate a model and make it immutable",
      "It also measures the model. Every finding that keeps it from being valid needs a waiver. A "
      "refusal exits with 1 and prints the waiver file that would let the model pass, errors "
      "first. "
      "A seal cannot be undone.",
      {"stepdb seal parts.db flange", "stepdb seal parts.db trolley > waivers.txt",
       "stepdb seal parts.db trolley --waivers waivers.txt",
       "stepdb seal parts.db trolley --accept warning --reason 'reads as meant'",
       "stepdb seal parts.db trolley --waive 'direction.wr1#12' --reason 'never used'"},
      {repository_argument(), model_argument(),
       option("--waive", "RULE", "Accept the findings of RULE, or of RULE#INSTANCE",
              Parameter::Count::any),
       option("--accept", "SEVERITY", "Accept every warning and note, or every note"),
       option("--reason", "TEXT", "Why those are accepted"),
       option("--waivers", "FILE", "Take waivers from a file of lines 'RULE: reason'",
              Parameter::Count::any),
       severities_option(), option("--max-steps", "N", "Give up on one rule after this many steps"),
       format_option()},
      run_seal};
}

}  // namespace stepdb::cli
