#include "rules/validation/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "base/text.hpp"

namespace stepdb::rules {
namespace {

/// "#12, line 30, in bolt: message"
std::string describe_finding(const Finding& finding) {
  constexpr std::size_t longest_part = 80;
  std::vector<std::string> place;
  if (finding.instance) place.push_back(fmt::format("#{}", *finding.instance));
  if (finding.line != 0) place.push_back(fmt::format("line {}", finding.line));
  if (!finding.part.empty()) place.push_back("in " + abbreviated(finding.part, longest_part));
  return place.empty() ? finding.message : join(place, ", ") + ": " + finding.message;
}

}  // namespace

int rank_of(Outcome outcome) {
  if (outcome == Outcome::violated) return 0;
  return outcome == Outcome::not_evaluated ? 1 : 2;
}

std::vector<FindingGroup> group_findings(const Report& report) {
  using Key = std::tuple<bool, int, int, FindingKind, std::string_view>;
  std::map<Key, std::vector<const Finding*>> sorted;
  for (const Finding& finding : report.findings) {
    sorted[{finding.outcome == Outcome::unknown, -static_cast<int>(finding.severity),
            rank_of(finding.outcome), finding.kind, finding.rule}]
        .push_back(&finding);
  }
  std::vector<FindingGroup> groups;
  groups.reserve(sorted.size());
  for (auto& [key, findings] : sorted) {
    const Finding& first = *findings.front();
    groups.push_back({first.rule, first.kind, first.outcome, first.severity, std::move(findings)});
  }
  return groups;
}

std::uint64_t count_against_validity(const Report& report, Outcome outcome) {
  return std::ranges::count_if(report.findings, [&](const Finding& finding) {
    return finding.outcome == outcome && counts_against_validity(finding);
  });
}

const std::string& title_of(const Report& report) {
  return report.file.empty() ? report.model : report.file;
}

std::string_view basis_name(const Report& report) {
  if (report.schema.empty()) return "none";
  return report.rests_on_core ? "core" : "published";
}

std::string text_of_rule(const Report& report, const std::string& rule) {
  const auto found = report.rule_texts.find(rule);
  return found == report.rule_texts.end() ? "" : found->second;
}

std::string describe_count(Outcome outcome, std::uint64_t count) {
  if (outcome == Outcome::violated) return counted(count, "violation");
  return fmt::format("{} {}", count, outcome == Outcome::unknown ? "UNKNOWN" : "not evaluated");
}

std::vector<std::string> examples_of(const FindingGroup& group, std::size_t limit) {
  std::vector<std::string> lines;
  for (const Finding* finding : group.findings) {
    if (lines.size() == limit) {
      if (limit != 0) lines.push_back(fmt::format("and {} more", group.findings.size() - limit));
      break;
    }
    lines.push_back(describe_finding(*finding));
  }
  return lines;
}

}  // namespace stepdb::rules

namespace stepdb {

std::uint64_t Report::count(Outcome outcome) const {
  return std::count_if(findings.begin(), findings.end(),
                       [&](const Finding& finding) { return finding.outcome == outcome; });
}

std::uint64_t Report::count(Severity severity) const {
  return std::count_if(findings.begin(), findings.end(), [&](const Finding& finding) {
    return finding.outcome == Outcome::violated && finding.severity == severity;
  });
}

bool Report::is_valid() const {
  return std::none_of(findings.begin(), findings.end(), counts_against_validity) &&
         !is_mostly_outside_core();
}

bool Report::is_sound() const {
  return is_ranked && is_complete && !fails_on(Severity::error);
}

bool Report::fails_on(Severity least) const {
  return is_mostly_outside_core() || std::ranges::any_of(findings, [&](const Finding& finding) {
           return finding.severity >= least && finding.outcome != Outcome::unknown;
         });
}

std::string describe_basis(const Report& report) {
  const std::string instances = counted(report.instances, "instance");
  const std::string basis =
      report.rests_on_core ? "the built-in core" : "the published schema " + report.schema;
  if (report.unknown_instances != 0) {
    return fmt::format("{}, which does not know {} of {}", basis, report.unknown_instances,
                       instances);
  }
  return report.rests_on_core ? basis + ", which knows every instance" : basis;
}

}  // namespace stepdb
