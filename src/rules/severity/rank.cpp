#include "rules/severity/rank.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "rules/severity/exceptions.hpp"
#include "rules/severity/harm.hpp"

namespace stepdb::rules {
namespace {

Finding shape_finding(std::string_view rule, const mapping::Instance& instance,
                      std::string message) {
  return {std::string(rule), FindingKind::shape, instance.number, instance.line,
          std::move(message)};
}

/// What the core lacks is no fault of a file, but a shape that has it was not checked.
void add_unknown_shapes(Report& report, const mapping::Population& population,
                        const Stakes& stakes) {
  for (Index index = 0; index < population.instances.size(); ++index) {
    const mapping::Instance& instance = population.instances[index];
    if (instance.type->is_known() || stakes.of(index) != Stake::product) continue;
    Finding finding = shape_finding(
        unknown_entity_in_shape, instance,
        fmt::format("the built-in core does not know {}; give the file's published schema",
                    to_upper(instance.type->unknown_names.front())));
    finding.outcome = Outcome::not_evaluated;
    report.findings.push_back(std::move(finding));
  }
}

/// The schemas' rules against cycles miss one that leads through an occurrence's own definition.
void add_cycle(Report& report, const mapping::Population& population,
               const structure::Structure& structure, const Selection& selection) {
  const std::string usual_rule = "product_definition_usage.wr1";
  const auto says_so = [&](const Finding& finding) {
    return finding.rule == usual_rule && finding.outcome == Outcome::violated;
  };
  if (structure.cycle.empty() || !selection.includes(FindingKind::where, usual_rule) ||
      std::ranges::any_of(report.findings, says_so))
    return;
  const structure::Part& part = structure.parts[structure.cycle.front()];
  if (part.instance >= population.instances.size()) return;
  report.findings.push_back(shape_finding(assembly_contains_itself,
                                          population.instances[part.instance],
                                          part.title() + " is among its own components"));
}

/// Whether the two functions above can find anything.
bool may_hide_errors(const Report& report, const Context& context) {
  const express::Entity* usage = context.schema().find_entity("assembly_component_usage");
  return (report.rests_on_core && report.unknown_instances != 0) ||
         (usage != nullptr && !context.extent(*usage).empty());
}

class Ranker {
 public:
  Ranker(Report& report, const Context& context, const Stakes& stakes,
         const ValidationOptions& options)
      : report_(report),
        stakes_(stakes),
        harm_(context.population(), stakes),
        built_in_(built_in_exceptions(), Exceptions::Misfit::false_, context, report),
        own_(options.severities, Exceptions::Misfit::usage_error, context, report) {}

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

 private:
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
    return std::ranges::any_of(subjects, is_used) ? entry : nullptr;
  }

  Report& report_;
  const Stakes& stakes_;
  Harm harm_;
  Exceptions built_in_;
  Exceptions own_;
  std::map<std::pair<std::string, Severity>, const SeverityRule*> entries_;
};

}  // namespace

void rank_findings(Report& report, const Context& context, const Offenders& offenders,
                   const ValidationOptions& options) {
  if (report.findings.empty() && !may_hide_errors(report, context)) return;
  const mapping::Population& population = context.population();
  const Stakes stakes(context.graph());
  const auto is_wanted = [&](std::string_view rule) {
    return options.selection.includes(FindingKind::shape, std::string(rule));
  };
  if (report.rests_on_core && stakes.knows_family() && is_wanted(unknown_entity_in_shape))
    add_unknown_shapes(report, population, stakes);
  if (is_wanted(assembly_contains_itself))
    add_cycle(report, population, stakes.structure(), options.selection);

  Ranker ranker(report, context, stakes, options);
  for (Finding& finding : report.findings) {
    const Index index =
        finding.instance ? population.numbers.find(*finding.instance) : part21::dangling;
    const auto blamed =
        finding.kind == FindingKind::global ? offenders.find(finding.rule) : offenders.end();
    if (blamed != offenders.end()) {
      ranker.rank(finding, blamed->second);
    } else {
      ranker.rank(finding, std::span(&index, index < population.instances.size() ? 1 : 0));
    }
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
