#include "rules/severity/rank.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "rules/severity/exceptions.hpp"
#include "rules/severity/harm.hpp"
#include "rules/severity/hidden_errors.hpp"

namespace stepdb::rules {
namespace {

class Ranker {
 public:
  Ranker(Report& report, const Context& context, const Stakes& stakes, const Offenders& offenders,
         const ValidationOptions& options)
      : report_(report),
        population_(context.population()),
        stakes_(stakes),
        offenders_(offenders),
        harm_(context.population(), stakes),
        built_in_(built_in_exceptions(), Exceptions::Misfit::false_, context, report),
        own_(options.severities, Exceptions::Misfit::usage_error, context, report) {}

  void rank(Finding& finding) {
    const auto blamed = offenders_.find(finding.rule);
    if (finding.kind == FindingKind::global && blamed != offenders_.end())
      return rank(finding, blamed->second);
    const Index index =
        finding.instance ? population_.numbers.find(*finding.instance) : part21::dangling;
    rank(finding, std::span(&index, index < population_.instances.size() ? 1 : 0));
  }

 private:
  void rank(Finding& finding, std::span<const Index> subjects) {
    if (finding.part.empty()) finding.part = stakes_.part_of(subjects);
    const SeverityRule* entry = own_.find(finding, subjects);
    const bool is_own = entry != nullptr;
    if (!is_own) entry = built_in_exception(finding, subjects);
    finding.severity = entry != nullptr ? entry->severity : harm_.severity_of(finding, subjects);

    // Findings of one rule and severity are shown together, so they get a reason only if they
    // agree.
    const auto [first, is_new] = entries_.try_emplace({finding.rule, finding.severity}, entry);
    if (is_new && entry != nullptr) {
      report_.reasons[first->first] = is_own ? own_reason(*entry) : entry->reason;
    } else if (first->second != entry) {
      report_.reasons.erase(first->first);
    }
  }

  static std::string own_reason(const SeverityRule& entry) {
    return fmt::format("Ranked by the severities given{}{}", entry.reason.empty() ? "." : ": ",
                       entry.reason);
  }

  /// None makes an error of what no product uses, or excuses a value that is lost.
  const SeverityRule* built_in_exception(const Finding& finding, std::span<const Index> subjects) {
    const SeverityRule* entry = built_in_.find(finding, subjects);
    if (entry == nullptr || entry->severity == Severity::warning) return entry;
    if (entry->severity == Severity::note)
      return harm_.is_about_lost_value(finding, subjects) ? nullptr : entry;
    const auto is_used = [&](Index each) { return stakes_.of(each) == Stake::product; };
    return subjects.empty() || std::ranges::any_of(subjects, is_used) ? entry : nullptr;
  }

  Report& report_;
  const mapping::Population& population_;
  const Stakes& stakes_;
  const Offenders& offenders_;
  Harm harm_;
  Exceptions built_in_;
  Exceptions own_;
  std::map<std::pair<std::string, Severity>, const SeverityRule*> entries_;
};

}  // namespace

void rank_findings(Report& report, const Context& context, const structure::Structure& structure,
                   const Offenders& offenders, const ValidationOptions& options) {
  if (report.findings.empty() && !may_hide_errors(report, structure)) return;
  const Stakes stakes(context.graph(), structure);
  Ranker ranker(report, context, stakes, offenders, options);
  for (Finding& finding : report.findings) ranker.rank(finding);
  for (Finding& finding : find_hidden_errors(report, context.population(), structure, stakes)) {
    if (!options.selection.includes(finding.kind, finding.rule)) continue;
    ranker.rank(finding);
    report.findings.push_back(std::move(finding));
  }
}

void recall_reasons(Report& report) {
  std::set<std::pair<std::string, Severity>> ranks;
  for (const Finding& finding : report.findings) ranks.emplace(finding.rule, finding.severity);
  for (const auto& rank : ranks) {
    for (const SeverityRule& entry : built_in_exceptions()) {
      // Only an exception makes a note. Of the rest, a condition may or may not have held.
      const bool is_certain = entry.severity == Severity::note || entry.condition.empty();
      if (entry.severity == rank.second && is_certain && is_for(entry, report.schema, rank.first))
        report.reasons.emplace(rank, entry.reason);
    }
  }
}

}  // namespace stepdb::rules
