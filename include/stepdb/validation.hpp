#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "stepdb/base/finding.hpp"
#include "stepdb/measure.hpp"

// What Model::validate() and check_files() take and give.

namespace stepdb {

/// Which checks to make. A pattern is a rule's name ("direction.wr1") or the part before its dot
/// ("direction"), in any letter case, and may have the wildcards * and ?.
struct Selection {
  std::vector<std::string> rules;  ///< Patterns; empty for every rule.
  std::vector<std::string> skipped_rules;
  std::vector<FindingKind> kinds;  ///< Empty for every kind.
  std::vector<FindingKind> skipped_kinds;

  bool includes(FindingKind kind, const std::string& rule) const;
  bool includes_all() const;
};

/// Sets the severity of some findings, whatever they touch.
struct SeverityRule {
  std::string rule;                       ///< A pattern, as in Selection.
  std::optional<std::uint64_t> instance;  ///< Empty for all of the rule's findings.
  Severity severity = Severity::warning;
  std::string reason;

  // Each of these that is not empty narrows it.
  std::string schema;     ///< A pattern for the schema's name.
  std::string rule_text;  ///< What the rule's EXPRESS has in it, but for case and spaces.
  std::string condition;  ///< EXPRESS that is TRUE of the instance, or of every offender, as SELF.

  Location place;  ///< Where it was written, for messages.
};

/// Reads a file of lines 'RULE: SEVERITY reason', as the manual's page on severity gives them.
/// Throws a usage error for a flawed one.
std::vector<SeverityRule> read_severities(const std::string& path);

struct ValidationOptions {
  Selection selection;
  bool lists_unknown = false;  ///< Gives each UNKNOWN a finding, besides counting it.
  bool is_literal = false;     ///< Follows the rules' text step by step, with no shortcut.
  std::uint64_t max_steps =
      0;                 ///< For one rule on one instance; 0 for a bound that suits the model.
  unsigned threads = 0;  ///< 0 for one on each core. The report does not depend on it.
  /// Also measures the parts, and holds them against the values that the file states.
  bool measures = false;
  std::vector<SeverityRule> severities;  ///< They go before the built-in ranking.
};

/// What validation found out about one model.
struct Report {
  std::string model;
  std::string file;    ///< Empty for a stored model.
  std::string schema;  ///< Empty for a file that could not be read.
  std::string schema_sha256;
  bool rests_on_core = false;  ///< On the built-in core, and not on a published schema.
  bool is_complete = true;     ///< No rule and no kind was left out.

  std::uint64_t instances = 0;
  /// The instances with an entity that the schema lacks, and how many bear each such name.
  std::uint64_t unknown_instances = 0;
  std::map<std::string, std::uint64_t> unknown_entities;

  /// How often a WHERE, UNIQUE or global rule was applied, and how often a check was UNKNOWN.
  std::uint64_t evaluations = 0;
  std::uint64_t unknown = 0;

  /// Those of reading, then each instance's in file order, then UNIQUE rules', then global rules'.
  /// UNKNOWN outcomes are among them only on request.
  std::vector<Finding> findings;
  /// The EXPRESS of each rule that has a finding, as one line, by Finding::rule.
  std::map<std::string, std::string> rule_texts;

  /// False for stored findings that have no severities: those of an import, and all of format 1,
  /// which checked no shape either. Whether the model is sound is then not known.
  bool is_ranked = true;
  std::optional<Measurement> measurement;  ///< If the options asked for it.
  /// Why a rule's findings of one severity have it, where one exception gave it to them all.
  std::map<std::pair<std::string, Severity>, std::string> reasons;

  std::uint64_t count(Outcome outcome) const;
  /// The violations of one severity.
  std::uint64_t count(Severity severity) const;

  /// The core knows too little of the model to say that it is valid.
  bool is_mostly_outside_core() const { return rests_on_core && unknown_instances * 2 > instances; }
  /// No finding counts against validity, and the schema knows most of the model.
  bool is_valid() const;
  /// There is no error, and no check that could have given one was left unevaluated.
  bool is_sound() const;
  /// A finding of at least that severity is violated or was not evaluated, or the core knows too
  /// little of the model.
  bool fails_on(Severity least) const;
};

/// What is wrong, in one plain sentence. All findings of one rule and outcome have the same.
std::string describe_fault(const Report& report, const Finding& finding);

/// The same, and a second sentence on whether it matters.
std::string sentence_of(const Report& report, const Finding& finding);

/// "sound: no error, 2 warnings", or "not sound: 1 error in bolt. A vector has a negative length."
std::string describe_soundness(const Report& report);

/// "valid", or "not valid: 3 violations, 1 not evaluated".
std::string describe_verdict(const Report& report);

/// "the published schema x" or "the built-in core, which does not know 3 of 20 instances".
std::string describe_basis(const Report& report);

/// Whether the model is sound; each rule whose findings are at least `listed` in severity, with its
/// sentence, its text and at most `examples` of them; a count of the others; then whether the model
/// is valid, and on what basis. It is safe to print on a terminal.
std::string to_text(const Report& report, std::size_t examples, Severity listed = Severity::note);

/// One JSON object on one line, in the shape that the manual's page on validation gives.
std::string to_json(const Report& report);

/// A JUnit `testsuite` element, with a test case for each rule that has a finding. One fails if it
/// counts against validity or, given `fail_on`, if it has at least that severity.
std::string to_junit(const Report& report, std::optional<Severity> fail_on = std::nullopt);

}  // namespace stepdb
