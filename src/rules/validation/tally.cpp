#include "rules/validation/tally.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "rules/validation/rule_names.hpp"

namespace stepdb::rules {

std::vector<NamedRule> selected_rules(const Selection& selection, FindingKind kind,
                                      const std::string& owner,
                                      const std::vector<express::WhereRule>& rules) {
  std::vector<NamedRule> selected;
  for (const express::WhereRule& rule : rules) {
    std::string name = rule_name(owner, rule.label);
    if (selection.includes(kind, name)) selected.push_back({&rule, std::move(name)});
  }
  return selected;
}

void Tally::add(Finding finding) {
  if (!options_->selection.includes(finding.kind, finding.rule)) return;
  if (finding.outcome == Outcome::unknown) {
    ++unknown_;
    if (!options_->lists_unknown) return;
  }
  findings_.push_back(std::move(finding));
}

void Tally::add(const Subject& subject, Outcome outcome, std::string message) {
  Finding finding{subject.rule, subject.kind, std::nullopt, 0, std::move(message), outcome};
  if (subject.instance != nullptr) {
    finding.instance = subject.instance->number;
    finding.line = subject.instance->line;
  }
  add(std::move(finding));
}

void Tally::add_undecided(const Subject& subject, const Verdict& verdict) {
  if (verdict.truth == Truth::not_evaluated) {
    add(subject, Outcome::not_evaluated, "not evaluated: " + verdict.failure);
  } else if (options_->lists_unknown) {
    add(subject, Outcome::unknown, "the rule is UNKNOWN");
  } else {
    ++unknown_;
  }
}

void Tally::blame(const std::string& rule, std::vector<Index> offenders) {
  offenders_[rule] = std::move(offenders);
}

void Tally::move_into(Report& report, Offenders& offenders) {
  offenders.merge(offenders_);
  std::move(findings_.begin(), findings_.end(), std::back_inserter(report.findings));
  findings_ = std::vector<Finding>();
  report.evaluations += evaluations_;
  report.unknown += unknown_;
}

std::string describe_observations(const Explanation& explanation) {
  std::string text;
  for (const Observation& each : explanation.observations) {
    text.append(text.empty() ? ": " : ", ")
        .append(each.expression)
        .append(" = ")
        .append(each.value);
  }
  return text;
}

std::string list_instances(const mapping::Population& population, std::span<const Index> indexes,
                           std::size_t limit) {
  std::string text;
  for (const Index index : indexes.first(std::min(limit, indexes.size()))) {
    text.append(text.empty() ? "#" : ", #")
        .append(std::to_string(population.instances[index].number));
  }
  if (indexes.size() > limit) text += fmt::format(" and {} more", indexes.size() - limit);
  return text;
}

}  // namespace stepdb::rules
