#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "rules/validation/report.hpp"

namespace stepdb {
namespace {

using rules::FindingGroup;

/// The longest rule or message in the text; the other formats have them whole.
constexpr std::size_t longest_line = 400;
constexpr std::size_t unknown_entities_in_text = 5;
constexpr std::size_t counted_rules_in_text = 10;

void add_line(std::string& text, const std::string& line) {
  text += printable(abbreviated(line, longest_line)) + '\n';
}

std::string describe_unknown_entities(const Report& report) {
  std::vector<std::pair<std::string, std::uint64_t>> entities(report.unknown_entities.begin(),
                                                              report.unknown_entities.end());
  std::stable_sort(entities.begin(), entities.end(),
                   [](const auto& left, const auto& right) { return left.second > right.second; });
  std::vector<std::string> parts;
  for (const auto& [name, count] : entities) {
    if (parts.size() == unknown_entities_in_text) {
      parts.push_back(fmt::format("and {} more", entities.size() - unknown_entities_in_text));
      break;
    }
    parts.push_back(fmt::format("{} ({})", name, count));
  }
  return join(parts, ", ");
}

/// " in bolt", " in 3 parts", or "" unless every error names its part.
std::string where_errors_are(const Report& report) {
  constexpr std::size_t longest_title = 60;
  std::set<std::string_view> parts;
  for (const Finding& finding : report.findings) {
    if (finding.severity == Severity::error && finding.outcome == Outcome::violated)
      parts.insert(finding.part);
  }
  if (parts.contains("")) return "";
  return " in " + (parts.size() == 1 ? abbreviated(*parts.begin(), longest_title)
                                     : counted(parts.size(), "part"));
}

/// "2 checks not made (unchecked_shape)", or "" if all were.
std::string describe_unchecked(const std::vector<FindingGroup>& groups) {
  std::uint64_t count = 0;
  std::set<std::string_view> rules;
  std::string_view gravest;
  for (const FindingGroup& group : groups) {
    if (group.outcome != Outcome::not_evaluated) continue;
    if (count == 0) gravest = group.rule;
    count += group.findings.size();
    rules.insert(group.rule);
  }
  if (count == 0) return "";
  return fmt::format("{} not made ({}{})", counted(count, "check"), gravest,
                     rules.size() == 1 ? "" : " and " + counted(rules.size() - 1, "other rule"));
}

/// "2 warnings, 1 note", of the violations that are less than `above`.
std::vector<std::string> counts_below(const Report& report, Severity above) {
  std::vector<std::string> counts;
  for (const Severity severity : {Severity::warning, Severity::note}) {
    const std::uint64_t count = report.count(severity);
    if (severity < above && count != 0) counts.push_back(counted(count, name_of(severity)));
  }
  return counts;
}

std::string heading_of(const Report& report, const FindingGroup& group) {
  const bool has_severity = report.is_ranked && group.outcome != Outcome::unknown;
  return fmt::format(
      "{}{} ({}): {}", has_severity ? fmt::format("{}: ", name_of(group.severity)) : "", group.rule,
      name_of(group.kind), rules::describe_count(group.outcome, group.findings.size()));
}

void add_group(std::string& text, const Report& report, const FindingGroup& group,
               std::size_t examples) {
  add_line(text, heading_of(report, group));
  if (examples == 0) return;
  add_line(text, "  " + sentence_of(report, *group.findings.front()));
  const std::string rule = rules::text_of_rule(report, group.rule);
  if (!rule.empty()) add_line(text, "  rule: " + rule);
  for (const std::string& line : examples_of(group, examples)) add_line(text, "  " + line);
  text += '\n';
}

void add_counted_groups(std::string& text, const Report& report,
                        const std::vector<const FindingGroup*>& groups, Severity listed) {
  const std::vector<std::string> counts = counts_below(report, listed);
  add_line(text, (counts.empty() ? "no other violation" : join(counts, " and ")) + ':');
  for (std::size_t i = 0; i < std::min(groups.size(), counted_rules_in_text); ++i) {
    const FindingGroup& group = *groups[i];
    add_line(text, fmt::format("  {}: {}", heading_of(report, group),
                               sentence_of(report, *group.findings.front())));
  }
  if (groups.size() > counted_rules_in_text)
    add_line(text, "  and " + counted(groups.size() - counted_rules_in_text, "more rule"));
  text += '\n';
}

void add_validity(std::string& text, const Report& report) {
  add_line(text, rules::title_of(report) + ": " + describe_verdict(report));
  if (report.schema.empty()) return;
  add_line(text, "  checked against " + describe_basis(report));
  if (report.unknown_instances != 0)
    add_line(text, "  not known: " + describe_unknown_entities(report));
  add_line(text, fmt::format("  {}, {}, {} UNKNOWN", counted(report.instances, "instance"),
                             counted(report.evaluations, "rule evaluation"), report.unknown));
}

}  // namespace

std::string describe_verdict(const Report& report) {
  std::vector<std::string> reasons;
  for (const Outcome outcome : {Outcome::violated, Outcome::not_evaluated}) {
    const std::uint64_t count = rules::count_against_validity(report, outcome);
    if (count != 0) reasons.push_back(rules::describe_count(outcome, count));
  }
  if (report.is_mostly_outside_core()) reasons.emplace_back(rules::mostly_outside_core);
  if (!reasons.empty()) return "not valid: " + join(reasons, ", ");
  return report.is_complete ? "valid" : "valid under the chosen rules";
}

std::string describe_soundness(const Report& report) {
  if (!report.is_ranked) return "its findings have no severities";
  const std::vector<FindingGroup> groups = rules::group_findings(report);
  const std::uint64_t errors = report.count(Severity::error);
  const std::string unchecked = describe_unchecked(groups);
  std::vector<std::string> counts = counts_below(report, Severity::error);
  if (errors != 0) {
    return fmt::format("not sound: {}{}{}. {}", counted(errors, "error"), where_errors_are(report),
                       unchecked.empty() ? "" : ", " + unchecked,
                       describe_fault(report, *groups.front().findings.front()));
  }
  if (report.is_mostly_outside_core())
    return fmt::format("not sound, as far as can be told: {}", rules::mostly_outside_core);
  if (report.fails_on(Severity::error))
    return fmt::format("not sound, as far as can be told: no error, but {}", unchecked);
  if (!unchecked.empty()) counts.push_back(unchecked);
  counts.insert(counts.begin(),
                report.is_complete ? "sound: no error" : "no error under the chosen rules");
  return join(counts, ", ");
}

std::string to_text(const Report& report, std::size_t examples, Severity listed) {
  std::string text;
  if (report.is_ranked) {
    add_line(text, rules::title_of(report) + ": " + describe_soundness(report));
    if (!report.findings.empty()) text += '\n';
  }
  const std::vector<FindingGroup> groups = rules::group_findings(report);
  std::vector<const FindingGroup*> others;
  for (const FindingGroup& group : groups) {
    // What is UNKNOWN is in the report only because it was asked for.
    if (group.severity >= listed || group.outcome == Outcome::unknown || !report.is_ranked) {
      add_group(text, report, group, examples);
    } else {
      others.push_back(&group);
    }
  }
  if (!others.empty()) add_counted_groups(text, report, others, listed);
  add_validity(text, report);
  return text;
}

}  // namespace stepdb
