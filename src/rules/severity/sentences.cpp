#include <fmt/format.h>

#include <algorithm>

#include "base/embedded.hpp"
#include "rules/severity/entries.hpp"
#include "rules/validation/validate.hpp"

namespace stepdb {
namespace {

struct Phrasebook {
  std::map<std::string, rules::RuleEntry> by_name;
  std::vector<std::pair<std::string, rules::RuleEntry>> by_pattern;
};

Phrasebook read_phrasebook() {
  const EmbeddedFile file = embedded_files("src/rules/severity/sentences.txt").at(0);
  Phrasebook book;
  for (const rules::RuleEntry& entry :
       rules::parse_entries(file.text, "sentences.txt", {"harmless"})) {
    for (const std::string& rule : entry.rules) {
      if (rule.find_first_of("*?") == std::string::npos) {
        book.by_name.emplace(rule, entry);
      } else {
        book.by_pattern.emplace_back(rule, entry);
      }
    }
  }
  return book;
}

/// Null for a rule that has no sentence of its own.
const rules::RuleEntry* sentence_entry(const std::string& rule) {
  static const Phrasebook book = read_phrasebook();
  if (const auto found = book.by_name.find(rule); found != book.by_name.end())
    return &found->second;
  for (const auto& [pattern, entry] : book.by_pattern) {
    if (rules::matches_rule(pattern, rule)) return &entry;
  }
  return nullptr;
}

std::string in_words(std::string_view name) {
  std::string words(name);
  std::ranges::replace(words, '_', ' ');
  return words;
}

/// For a rule with no sentence of its own: what its kind and its name tell.
std::string fault_by_kind(const Finding& finding) {
  const std::size_t dot = finding.rule.find('.');
  const bool has_label = dot != std::string::npos;
  const std::string owner = in_words(finding.rule.substr(0, dot));
  const std::string label = has_label ? in_words(finding.rule.substr(dot + 1)) : "";
  switch (finding.kind) {
    case FindingKind::syntax:
      return "The file's text is not written as Part 21 demands.";
    case FindingKind::header:
      return "The header is not as Part 21 demands.";
    case FindingKind::entity:
      return has_label
                 ? fmt::format("An instance of '{}' has a mix of entities that is not allowed.",
                               owner)
                 : fmt::format("The schema does not allow '{}' as it is written here.", owner);
    case FindingKind::attribute:
      return has_label ? fmt::format("The value for '{}' in '{}' is missing or does not fit.",
                                     label, owner)
                       : fmt::format("A record of '{}' has too many or too few values.", owner);
    case FindingKind::inverse:
      return fmt::format("An instance of '{}' has too many or too few users ({}).", owner, label);
    case FindingKind::where:
      return fmt::format("A condition that the schema sets for every '{}' is not met.", owner);
    case FindingKind::unique:
      return fmt::format("Instances of '{}' share values that should tell them apart.", owner);
    case FindingKind::global:
      return fmt::format("The model as a whole breaks the schema's rule '{}'.", owner);
    case FindingKind::shape:
      return fmt::format("The shape has a fault: {}.", owner);
    case FindingKind::property:
      return "A value that the file states for its own validation is not met.";
    case FindingKind::practice:
      return "The file departs from a recommended practice.";
  }
  return "";
}

std::string_view consequence_of(const Finding& finding) {
  if (finding.severity == Severity::note) return "The file is not to blame.";
  if (finding.outcome != Outcome::violated) {
    return finding.severity == Severity::error ? "It might hide an error."
                                               : "A violation would be no error.";
  }
  if (finding.severity == Severity::error)
    return "A receiver would lose or misread part of the model.";
  return finding.kind == FindingKind::shape
             ? "It is too slight to mislead a receiver, or no product uses that shape."
             : "The products' shapes and structure still read as meant.";
}

}  // namespace

std::string describe_fault(const Report& report, const Finding& finding) {
  if (report.schema.empty()) return "The file cannot be read.";
  if (finding.outcome == Outcome::unknown) return "The rule is neither met nor broken.";
  const bool is_violated = finding.outcome == Outcome::violated;
  if (!is_violated && is_about_conformance(finding.kind)) return "The rule could not be evaluated.";
  if (!is_violated && finding.kind == FindingKind::property)
    return "A value that the file states for its own validation was not compared.";
  if (const rules::RuleEntry* entry = sentence_entry(finding.rule)) return entry->text;
  return is_violated ? fault_by_kind(finding) : "This could not be checked.";
}

std::string sentence_of(const Report& report, const Finding& finding) {
  std::string sentence = describe_fault(report, finding);
  if (!report.is_ranked || finding.outcome == Outcome::unknown) return sentence;
  if (report.schema.empty()) return sentence + " A receiver would get nothing from it.";
  std::string consequence;
  const auto reason = report.reasons.find({finding.rule, finding.severity});
  if (reason != report.reasons.end()) {
    consequence = reason->second;
  } else if (finding.severity == Severity::warning && finding.outcome == Outcome::violated) {
    if (const auto* entry = sentence_entry(finding.rule)) consequence = entry->field("harmless");
  }
  return sentence.append(" ").append(consequence.empty() ? consequence_of(finding) : consequence);
}

}  // namespace stepdb
