#include "rules/severity/hidden_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"

namespace stepdb::rules {
namespace {

constexpr const char* unknown_entity_in_shape = "unknown_entity_in_shape";
constexpr const char* assembly_contains_itself = "assembly_contains_itself";
constexpr const char* unreadable_placement = "unreadable_placement";

Finding hidden_error(const char* rule, const mapping::Instance& instance, std::string message,
                     Outcome outcome = Outcome::violated) {
  return {rule, FindingKind::shape, instance.number, instance.line, std::move(message), outcome};
}

/// What the core lacks is no fault of a file, but a shape that has it was not checked.
void add_unknown_shapes(std::vector<Finding>& found, const mapping::Population& population,
                        const Stakes& stakes) {
  for (Index index = 0; index < population.instances.size(); ++index) {
    const mapping::Instance& instance = population.instances[index];
    if (instance.type->is_known() || stakes.of(index) != Stake::product) continue;
    found.push_back(hidden_error(
        unknown_entity_in_shape, instance,
        fmt::format("the built-in core does not know {}; give the file's published schema",
                    to_upper(instance.type->unknown_names.front())),
        Outcome::not_evaluated));
  }
}

/// The schemas' rules against cycles miss one that leads through an occurrence's own definition.
void add_cycle(std::vector<Finding>& found, const Report& report,
               const mapping::Population& population, const structure::Structure& structure) {
  const auto says_so = [](const Finding& finding) {
    return finding.outcome == Outcome::violated &&
           (finding.rule == "product_definition_usage.wr1" || finding.rule == "mapped_item.wr1");
  };
  if (structure.cycle.empty() || std::ranges::any_of(report.findings, says_so)) return;
  const structure::Part& part = structure.parts[structure.cycle.front()];
  found.push_back(hidden_error(assembly_contains_itself, population.instances.at(part.instance),
                               part.title() + " is among its own components"));
}

bool has_unreadable_placement(const structure::Occurrence& occurrence) {
  return !occurrence.placement && !occurrence.placed_by.empty();
}

/// A schema lets a transformation have any two items, though only placements make one.
void add_placements(std::vector<Finding>& found, const Report& report,
                    const mapping::Population& population, const structure::Structure& structure) {
  std::set<std::string_view> faulty_parts;
  for (const Finding& finding : report.findings) {
    if (finding.severity == Severity::error && finding.outcome == Outcome::violated &&
        finding.kind != FindingKind::property)
      faulty_parts.insert(finding.part);
  }
  // An error in what several parts share may be the cause for any of them.
  if (faulty_parts.contains("")) return;
  for (const structure::Occurrence& occurrence : structure.occurrences) {
    if (!has_unreadable_placement(occurrence)) continue;
    const std::string parent = structure.parts[occurrence.parent].title();
    const std::string child = structure.parts[occurrence.child].title();
    if (faulty_parts.contains(parent) || faulty_parts.contains(child)) continue;
    const mapping::Instance& placer = population.instances[occurrence.placed_by.back()];
    if (!placer.type->is_known()) continue;  // That has a finding of its own.
    found.push_back(
        hidden_error(unreadable_placement, placer,
                     fmt::format("where {} lies in {} cannot be read from this", child, parent)));
  }
}

}  // namespace

std::vector<std::string> hidden_error_rules() {
  return {unknown_entity_in_shape, assembly_contains_itself, unreadable_placement};
}

bool may_hide_errors(const Report& report, const structure::Structure& structure) {
  return (report.rests_on_core && report.unknown_instances != 0) || !structure.cycle.empty() ||
         std::ranges::any_of(structure.occurrences, has_unreadable_placement);
}

std::vector<Finding> find_hidden_errors(const Report& report, const mapping::Population& population,
                                        const structure::Structure& structure,
                                        const Stakes& stakes) {
  std::vector<Finding> found;
  // Of a model that is mostly outside the core, the verdict says as much.
  if (report.rests_on_core && stakes.knows_family() && !report.is_mostly_outside_core())
    add_unknown_shapes(found, population, stakes);
  add_cycle(found, report, population, structure);
  add_placements(found, report, population, structure);
  return found;
}

}  // namespace stepdb::rules
