#include "cli/output/import_report.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"

namespace stepdb::cli {

void report_import(Console& console, const ImportResult& imported) {
  constexpr std::size_t shown_per_rule = 3;
  constexpr std::size_t rules_shown = 20;

  std::map<std::string_view, std::size_t> shown;
  std::size_t unshown = 0;
  for (const Finding& finding : imported.findings) {
    const bool has_room = shown.contains(finding.rule) || shown.size() < rules_shown;
    // One without a place speaks of the whole file, or counts those that were too many to list.
    const bool has_place = finding.instance || finding.line != 0;
    if (!has_room || (++shown[finding.rule] > shown_per_rule && has_place)) {
      ++unshown;
      continue;
    }
    const std::string subject = finding.instance ? fmt::format("#{}: ", *finding.instance) : "";
    console.report({Severity::warning,
                    {imported.file, finding.line},
                    finding.rule,
                    subject + finding.message});
  }
  if (unshown == 0) return;
  console.report(
      {Severity::note,
       {imported.file},
       codes::more_findings,
       fmt::format("step_finding has {} more; 'stepdb validate' groups them by rule", unshown)});
}

std::string import_summary(const ImportResult& imported) {
  const StoredModel& model = imported.model;
  std::string summary = fmt::format(
      "{}, {}, under {}", counted(model.instances, "instance"),
      counted(model.references, "reference"),
      model.rests_on_core ? "the built-in core" : "the published schema " + model.schema_name);
  if (model.unknown_instances > 0) {
    summary +=
        fmt::format(", which does not know {}", counted(model.unknown_instances, "instance"));
  }
  if (!imported.findings.empty()) summary += "; " + counted(imported.findings.size(), "finding");
  return summary;
}

}  // namespace stepdb::cli
