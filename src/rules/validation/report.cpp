#include "rules/validation/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "base/text.hpp"

namespace stepdb::rules {

int rank_of(Outcome outcome) {
  if (outcome == Outcome::violated) return 0;
  return outcome == Outcome::not_evaluated ? 1 : 2;
}

std::vector<FindingGroup> group_findings(const Report& report) {
  std::map<std::tuple<int, FindingKind, std::string_view>, std::vector<const Finding*>> sorted;
  for (const Finding& finding : report.findings) {
    sorted[{rank_of(finding.outcome), finding.kind, finding.rule}].push_back(&finding);
  }
  std::vector<FindingGroup> groups;
  groups.reserve(sorted.size());
  for (auto& [key, findings] : sorted) {
    const Finding& first = *findings.front();
    groups.push_back({first.rule, first.kind, first.outcome, std::move(findings)});
  }
  return groups;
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
  const auto may_be_error = [](const Finding& finding) {
    return finding.severity == Severity::error && finding.outcome != Outcome::unknown;
  };
  return is_ranked && is_complete && !is_mostly_outside_core() &&
         std::none_of(findings.begin(), findings.end(), may_be_error);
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
