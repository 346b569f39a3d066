#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "archive/seal/waivers.hpp"
#include "base/text.hpp"

namespace stepdb::archive {
namespace {

/// The reasons in a waiver file start in lower case.
std::string as_phrase(const std::string& sentence) {
  return to_lower(sentence.substr(0, 1)) +
         sentence.substr(std::min<std::size_t>(1, sentence.size()));
}

/// One waiver for all of a rule's findings, after a comment on them.
std::string proposal_for(const Report& report, const std::vector<const Finding*>& findings) {
  constexpr std::size_t longest_example = 160;
  const Finding& first = *findings.front();
  const auto violations = static_cast<std::uint64_t>(
      std::count_if(findings.begin(), findings.end(),
                    [](const Finding* finding) { return finding->outcome == Outcome::violated; }));
  std::vector<std::string> counts;
  if (violations != 0) counts.push_back(counted(violations, "violation"));
  if (violations != findings.size()) {
    counts.push_back(fmt::format("{} not evaluated", findings.size() - violations));
  }
  // The gravest comes first, and a note's reason must not be given for more than notes.
  const auto reason = report.reasons.find({first.rule, Severity::note});
  const bool is_excused = first.severity == Severity::note && reason != report.reasons.end();
  return fmt::format("\n# {}\n# {}. {}{}\n{}: {}\n", printable(describe_fault(report, first)),
                     join(counts, ", "),
                     first.instance ? fmt::format("#{}: ", *first.instance) : "",
                     printable(abbreviated(first.message, longest_example)), first.rule,
                     is_excused ? as_phrase(reason->second) : "accepted as delivered");
}

}  // namespace
}  // namespace stepdb::archive

namespace stepdb {

std::string propose_waivers(const Report& report, const WaiverMatch& match) {
  std::string file = fmt::format(
      "# Waivers for {}, checked against {}.\n"
      "# Give each its true reason. RULE#12 in place of RULE waives instance #12 alone.\n",
      printable(report.model), describe_basis(report));
  std::map<std::string_view, std::vector<const Finding*>> by_rule;
  for (const Finding& finding : match.unwaived) by_rule[finding.rule].push_back(&finding);
  for (auto& [rule, findings] : by_rule)
    std::ranges::stable_sort(findings, std::greater(), &Finding::severity);
  for (const Severity severity : {Severity::error, Severity::warning, Severity::note}) {
    std::string proposals;
    for (const auto& [rule, findings] : by_rule) {
      if (findings.front()->severity == severity)
        proposals += archive::proposal_for(report, findings);
    }
    if (!proposals.empty())
      file += fmt::format("\n# --- Rules with {}s ---\n{}", name_of(severity), proposals);
  }
  if (!match.applied.empty())
    file += "\n# --- Waived already ---\n\n" + archive::waivers_text(match.applied);
  return file;
}

std::string propose_waivers(const SealResult& sealing) {
  Report report = sealing.report;
  WaiverMatch match = sealing.match;
  if (!sealing.parts.empty()) report.model += " and its parts";
  for (const SealResult& part : sealing.parts) {
    report.rule_texts.insert(part.report.rule_texts.begin(), part.report.rule_texts.end());
    report.reasons.insert(part.report.reasons.begin(), part.report.reasons.end());
    for (Finding finding : part.match.unwaived) {
      finding.message = fmt::format("in {}, {}", part.model.label(), finding.message);
      match.unwaived.push_back(std::move(finding));
    }
    for (const Waiver& waiver : part.match.applied) {
      if (std::ranges::count(match.applied, waiver) == 0) match.applied.push_back(waiver);
    }
  }
  return propose_waivers(report, match);
}

}  // namespace stepdb
