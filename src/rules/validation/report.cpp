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

bool Report::is_valid() const {
  return count(Outcome::violated) == 0 && count(Outcome::not_evaluated) == 0 &&
         !is_mostly_outside_core();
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
