#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "cli/options/signer.hpp"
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

/// The model's own result comes first.
std::vector<const SealResult*> all_results(const SealResult& sealing) {
  std::vector<const SealResult*> results = {&sealing};
  for (const SealResult& part : sealing.parts) results.push_back(&part);
  return results;
}

/// A file is made to serve many models, so only the options' waivers are expected to apply.
void warn_of_unused(const std::vector<Waiver>& from_options, const SealResult& sealing,
                    Console& console) {
  if (sealing.was_sealed_before) return;
  for (const Waiver& waiver : from_options) {
    const auto uses_it = [&](const SealResult* each) {
      return !each->was_sealed_before && std::ranges::count(each->match.unused, waiver) == 0;
    };
    if (std::ranges::any_of(all_results(sealing), uses_it)) continue;
    console.report(
        {Severity::warning,
         {},
         codes::unused_waiver,
         fmt::format("no finding needs the waiver '{}', so it is not recorded", waiver.subject())});
  }
}

void print_seal_rows(const SealResult& sealing, Format format, Console& console) {
  RowWriter rows(console, format,
                 {"model", "sealed_at", "program", "original_sha256", "schema", "schema_sha256",
                  "tables_sha256", "waivers", "seal_sha256", "sound", "measures_sha256",
                  "parts_sha256", "attachments_sha256", "signer"});
  for (const SealResult* each : all_results(sealing)) {
    if (!each->seal) continue;
    const Seal& seal = *each->seal;
    rows.write({each->model.label(), seal.sealed_at, seal.program, seal.original_sha256,
                seal.schema_name, seal.schema_sha256, seal.tables_sha256, std::ssize(seal.waivers),
                seal.sha256, seal.sound ? Cell(json_of(*seal.sound == 1)) : Cell(),
                seal.measures_sha256, seal.parts_sha256, seal.attachments_sha256,
                each->signature ? Cell(each->signature->signer) : Cell()});
  }
  rows.finish();
}

void print_seal(const SealResult& sealing, const Seal& seal, Console& console) {
  console.print_line(fmt::format(
      "{} {} {}, under {}, with {}", sealing.model.label(),
      sealing.was_sealed_before ? "was already sealed at" : "is sealed as of", seal.sealed_at,
      seal.schema_is_core != 0 ? "the built-in core" : "the published schema " + seal.schema_name,
      counted(seal.waivers.size(), "waiver")));
  for (const Waiver& waiver : seal.waivers) {
    console.print_line(fmt::format("  {}: {}", waiver.subject(), waiver.reason));
  }
  if (seal.sound == 0) console.print_line("the seal records that the model is not sound");
  if (!sealing.parts.empty())
    console.print_line(fmt::format("it binds {}:", counted(sealing.parts.size(), "other model")));
  for (const SealResult& part : sealing.parts) {
    if (!part.seal) continue;
    console.print_line(fmt::format(
        "  {}, sealed {} with {}{}", part.model.label(), part.was_sealed_before ? "before" : "now",
        counted(part.seal->waivers.size(), "waiver"), part.seal->sound == 0 ? ", not sound" : ""));
  }
  for (const Attachment& each : seal.attachments)
    console.print_line(fmt::format("attached: {}, {}", each.name, counted(each.size, "byte")));
  console.print_line("seal " + seal.sha256);
  if (sealing.signature) console.print_line("signed by " + sealing.signature->signer);
}

std::string refusal_of(const SealResult& sealing) {
  std::size_t findings = 0;
  std::ptrdiff_t errors = 0;
  for (const SealResult* each : all_results(sealing)) {
    findings += each->match.unwaived.size();
    errors += std::ranges::count(each->match.unwaived, Severity::error, &Finding::severity);
  }
  return fmt::format(
      "{} is not sealed{}: no waiver covers {}, with {}; save the output, give the reasons, and "
      "pass it to --waivers{}",
      sealing.model.label(), sealing.parts.empty() ? "" : ", and no part was",
      counted(findings, "finding"),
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
  options.with_parts = arguments.has("--with-parts");
  options.attachments = arguments.list("--attach");
  options.signer = signer_of(arguments);
  const SealResult sealing = model_of(arguments).seal(options, console.monitor());
  if (sealing.report.measurement) console.report_all(sealing.report.measurement->warnings);
  warn_of_unused(from_options, sealing, console);
  console.report_all(sealing.warnings);
  if (sealing.seal) {
    format == Format::table ? print_seal(sealing, *sealing.seal, console)
                            : print_seal_rows(sealing, format, console);
    return Exit::done;
  }
  console.print(propose_waivers(sealing));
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
      "first. A seal cannot be undone, but it can be signed later, and again. An encrypted key's "
      "passphrase comes from --passphrase-file, from STEPDB_PASSPHRASE, or from the terminal.",
      {"stepdb seal parts.db flange", "stepdb seal parts.db trolley > waivers.txt",
       "stepdb seal parts.db trolley --waivers waivers.txt",
       "stepdb seal parts.db trolley --accept warning --reason 'reads as meant'",
       "stepdb seal parts.db trolley --waive 'direction.wr1#12' --reason 'never used'",
       "stepdb seal parts.db robot --with-parts --attach robot.pdf --key ada.key --cert ada.pem"},
      {repository_argument(), model_argument(),
       flag("--with-parts", "Also seal the models that it refers to, and bind those versions"),
       option("--attach", "FILE", "Keep another file, such as a drawing, under the seal",
              Parameter::Count::any),
       option("--key", "FILE", "Sign the seal with this private key"),
       option("--cert", "FILE", "The key's certificate, and any of its issuers"),
       option("--passphrase-file", "FILE",
              "Read the key's passphrase from the first line of this file"),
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
