#include "cli/validating.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "cli/output/flag_names.hpp"

namespace stepdb::cli {
namespace {

constexpr std::uint64_t usual_examples = 3;
constexpr std::uint64_t most_threads = 256;

/// The values of an option that may be repeated, and may list several between commas.
std::vector<std::string> listed_in(const Arguments& arguments, std::string_view name) {
  std::vector<std::string> words;
  for (const std::string& given : arguments.list(name)) {
    for (const std::string_view word : split(given, ',')) words.emplace_back(trim(word));
  }
  return words;
}

std::vector<FindingKind> kinds_in(const Arguments& arguments, std::string_view name) {
  std::vector<FindingKind> kinds;
  for (const std::string& word : listed_in(arguments, name)) {
    const std::optional<FindingKind> kind = finding_kind_named(to_lower(word));
    if (!kind) {
      throw Error(Failure::usage, codes::usage,
                  fmt::format("unknown kind '{}': choose syntax, header, entity, attribute, "
                              "inverse, where, unique, global, shape, property or practice",
                              word));
    }
    kinds.push_back(*kind);
  }
  return kinds;
}

std::optional<Format> report_format_of(const Arguments& arguments) {
  if (arguments.text("--format") == "junit") return std::nullopt;
  return format_of(arguments);
}

std::optional<Severity> fail_on_of(const Arguments& arguments) {
  if (!arguments.has("--fail-on")) return std::nullopt;
  const std::string word = arguments.text("--fail-on");
  if (const std::optional<Severity> severity = severity_named(to_lower(word))) return severity;
  throw Error(Failure::usage, codes::usage,
              fmt::format("unknown severity '{}': choose error, warning or note", word));
}

/// Who names rules or asks for examples wants to see the findings, however slight they are.
bool lists_all(const Arguments& arguments) {
  return std::ranges::any_of(std::array{"--all", "--rule", "--kind", "--examples"},
                             [&](const char* name) { return arguments.has(name); });
}

std::string junit_path(const Arguments& arguments) {
  std::string path = arguments.text("--junit");
  // With its own file's name forgotten, --junit takes that of the first model.
  if (has_model_extension(path)) {
    throw Error(Failure::usage, codes::usage, "--junit needs a file of its own, such as report.xml",
                {path});
  }
  return path;
}

}  // namespace

Parameter severities_option() {
  return option("--severities", "FILE", "Override severities by a file of lines 'RULE: SEVERITY'",
                Parameter::Count::any);
}

std::vector<SeverityRule> severities_of(const Arguments& arguments) {
  std::vector<SeverityRule> severities;
  for (const std::string& path : arguments.list("--severities")) {
    for (SeverityRule& rule : read_severities(path)) severities.push_back(std::move(rule));
  }
  return severities;
}

std::vector<Parameter> with_validation_options(std::vector<Parameter> first) {
  constexpr Parameter::Count any = Parameter::Count::any;
  first.insert(
      first.end(),
      {option("--rule", "RULE", "Check only this: direction.wr1, direction, or 'product_*'", any),
       option("--skip", "RULE", "Leave this out", any),
       option("--kind", "KIND",
              "Check only syntax, header, entity, attribute, inverse, where, unique, global, "
              "shape, property or practice",
              any),
       option("--skip-kind", "KIND", "Leave this kind out", any),
       flag("--measure", "Also measure the parts, and compare with what the file states"),
       option("--fail-on", "SEVERITY",
              "Exit with 1 only for an error, a warning or a note, and all that is graver"),
       severities_option(),
       flag("--all", "List warnings and notes as errors are listed, and do not just count them"),
       flag("--unknown", "Also list the checks that were UNKNOWN, which are no violations"),
       option("--examples", "N", "Show this many findings of each rule (3 unless given)"),
       option("--format", "FORMAT", "table (the default), json, jsonl, csv or junit"),
       option("--junit", "FILE", "Also write the report to a file, as JUnit XML"),
       flag("--literal", "Follow the rules' text step by step, with no shortcut"),
       option("--max-steps", "N", "Give up on one rule after this many steps"),
       option("--threads", "N", "Use this many threads (one for each core unless given)")});
  return first;
}

ValidationOptions validation_options_of(const Arguments& arguments) {
  return {.selection = {listed_in(arguments, "--rule"), listed_in(arguments, "--skip"),
                        kinds_in(arguments, "--kind"), kinds_in(arguments, "--skip-kind")},
          .lists_unknown = arguments.has("--unknown"),
          .is_literal = arguments.has("--literal"),
          .max_steps = arguments.number("--max-steps").value_or(0),
          .threads = static_cast<unsigned>(
              std::min(arguments.number("--threads").value_or(0), most_threads)),
          .measures = arguments.has("--measure"),
          .severities = severities_of(arguments)};
}

ReportWriter::ReportWriter(const Arguments& arguments, std::vector<std::string> inputs,
                           Console& console)
    : console_(console),
      format_(report_format_of(arguments)),
      examples_(arguments.number("--examples").value_or(usual_examples)),
      fail_on_(fail_on_of(arguments)),
      listed_(lists_all(arguments) ? Severity::note : fail_on_.value_or(Severity::error)) {
  for (const std::string& path : arguments.list("--severities")) inputs.push_back(path);
  if (arguments.has("--junit")) junit_file_.emplace(junit_path(arguments), inputs);
  if (format_ == Format::csv) {
    rows_.emplace(console, Format::csv,
                  std::vector<std::string>{"model", "rule", "kind", "instance", "line", "message",
                                           "outcome", "severity", "part", "sentence"});
  }
}

void ReportWriter::write(Report report) {
  use_flag_names(report.findings);
  const bool is_first = report_count_++ == 0;
  if (report.is_valid()) ++valid_count_;
  if (report.is_sound()) ++sound_count_;
  is_complete_ = is_complete_ && report.is_complete;
  if (fail_on_ ? report.fails_on(*fail_on_) : !report.is_valid()) has_failed_ = true;
  if (junit_file_ || !format_) junit_suites_ += to_junit(report, fail_on_);
  if (format_ == Format::table) {
    console_.print((is_first ? "" : "\n") + to_text(report, examples_, listed_));
  } else if (format_ == Format::csv) {
    write_rows(report);
  } else if (format_) {
    if (format_ == Format::json) console_.print(is_first ? "[\n" : ",\n");
    console_.print(to_json(report));
    if (format_ == Format::jsonl) console_.print("\n");
  }
}

void ReportWriter::write_rows(const Report& report) {
  for (const Finding& finding : report.findings) {
    rows_->write({report.model, finding.rule, name_of(finding.kind), finding.instance,
                  finding.line != 0 ? Cell(finding.line) : Cell(), finding.message,
                  name_of(finding.outcome), name_of(finding.severity),
                  finding.part.empty() ? Cell() : Cell(finding.part),
                  sentence_of(report, finding)});
  }
  if (report.schema.empty()) return;
  // Rows of findings have no place for the verdict and its basis.
  console_.report(
      {Severity::note,
       {},
       codes::basis,
       fmt::format("{}: {}; checked against {}; {}", report.model, describe_verdict(report),
                   describe_basis(report), describe_soundness(report))});
}

Exit ReportWriter::finish() {
  if (rows_) rows_->finish();
  if (format_ == Format::json) console_.print(report_count_ == 0 ? "[]\n" : "\n]\n");
  if (format_ == Format::table && report_count_ > 1) {
    const std::string models = counted(report_count_, "model");
    console_.print("\n");
    if (is_complete_) console_.print(fmt::format("{} of {} sound\n", sound_count_, models));
    console_.print(fmt::format("{} of {} valid\n", valid_count_, models));
  }
  const std::string junit = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n" +
                            junit_suites_ + "</testsuites>\n";
  if (!format_) console_.print(junit);
  if (junit_file_) {
    junit_file_->write(junit);
    junit_file_->commit();
  }
  return has_failed_ ? Exit::data_says_no : Exit::done;
}

}  // namespace stepdb::cli
