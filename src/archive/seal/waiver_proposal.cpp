#include "archive/seal/waiver_proposal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/text.hpp"

namespace stepdb::archive {
namespace {

struct KnownDefect {
  std::string_view schema_start;
  std::string_view rule;
  std::string_view telltale;  ///< In the rule's text, in lower case and without spaces.
  std::string_view flaw;
};

constexpr std::array<KnownDefect, 6> known_defects = {{
    {"automotive_design", "application_protocol_definition_required.wr1", "'automotive_design_lf'",
     "it wants the schema name 'AUTOMOTIVE_DESIGN_LF', where files say 'automotive_design'"},
    {"automotive_design", "subtype_mandatory_founded_item.wr1", "'view_volume']",
     "it allows three subtypes of founded_item, and so forbids every style"},
    {"automotive_design", "annotation_occurrence.wr2", "annotation_representation_select",
     "it tests for annotation_representation_select, which the schema never declares"},
    {"", "subtype_mandatory_shape_representation.wr1", "typeof(sdr.definition))",
     "its exemption for shape aspects tests sdr.definition, not sdr.definition.definition"},
    {"ap242", "draughting_model_items_constraint.wr1", "draughting_annotation_occurrence",
     "it wants draughting annotations, which tessellated ones cannot be"},
    {"config_control_design", "subtype_mandatory_representation.wr1", "shape_representation",
     "it forbids the plain representations that pcurves and validation properties need"},
}};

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
  const auto text = report.rule_texts.find(first.rule);
  const std::string_view flaw = text == report.rule_texts.end() || violations == 0
                                    ? ""
                                    : known_defect(report.schema, first.rule, text->second);
  return fmt::format(
      "\n# {}. {}{}\n{}: {}\n", join(counts, ", "),
      first.instance ? fmt::format("#{}: ", *first.instance) : "",
      printable(abbreviated(first.message, longest_example)), first.rule,
      flaw.empty() ? "accepted as delivered" : fmt::format("known defect of the schema: {}", flaw));
}

}  // namespace

std::string_view known_defect(std::string_view schema_name, std::string_view rule,
                              std::string_view rule_text) {
  std::string text = to_lower(rule_text);
  std::erase(text, ' ');
  for (const KnownDefect& defect : known_defects) {
    if (defect.rule == rule && schema_name.starts_with(defect.schema_start) &&
        text.find(defect.telltale) != std::string::npos) {
      return defect.flaw;
    }
  }
  return {};
}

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

}  // namespace stepdb
