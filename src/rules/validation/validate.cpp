// A validation is cut into pieces that depend only on the model. Each thread takes the next piece
// that is left, and the pieces' results are joined in their own order, so the report is the same on
// any number of threads.

#include "rules/validation/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <thread>

#include "base/share_work.hpp"
#include "base/text.hpp"
#include "express/syntax.hpp"
#include "measure/measure.hpp"
#include "pmi/checks/practice.hpp"
#include "rules/checks/checks.hpp"
#include "rules/checks/informal.hpp"
#include "rules/severity/hidden_errors.hpp"
#include "rules/severity/rank.hpp"
#include "rules/validation/rule_names.hpp"
#include "shape/shape.hpp"

namespace stepdb::rules {
namespace {

constexpr Index instances_per_piece = 4096;

using Piece = std::function<void(const Workspace&)>;

/// No schema lists the names of the reader's findings: "header", "stray-comma" and their like.
bool may_name_reading_fault(const std::string& pattern) {
  return pattern.find('-') != std::string::npos || equal_ignoring_case(pattern, "header");
}

void require_known_patterns(const express::Schema& schema, const Selection& selection) {
  if (selection.rules.empty()) return;
  std::vector<std::string> names = shape::rule_names();
  for (std::string& name : measure::rule_names()) names.push_back(std::move(name));
  for (std::string& name : pmi::rule_names()) names.push_back(std::move(name));
  for (Demand& entry : demands_of(schema)) names.push_back(std::move(entry.name));
  for (std::string& name : hidden_error_rules()) names.push_back(std::move(name));
  for (const std::string& pattern : selection.rules) {
    const auto is_match = [&](const std::string& name) { return matches_rule(pattern, name); };
    if (may_name_reading_fault(pattern) || std::any_of(names.begin(), names.end(), is_match))
      continue;
    if (pattern.find('.') == std::string::npos) {
      for (std::string& name : names) name = name.substr(0, name.find('.'));
    }
    throw Error(Failure::usage, codes::unknown_rule,
                fmt::format("{} has no rule '{}'{}",
                            schema.is_partial() ? "the built-in core" : "schema " + schema.name(),
                            pattern, did_you_mean(to_lower(pattern), names)));
  }
}

/// Who asks for these checks by name must not be told that they passed, unless they were made.
bool names_measures(const Selection& selection) {
  const auto is_of_measures = [](const std::string& pattern) {
    return to_lower(pattern).starts_with("stated_");
  };
  return std::ranges::count(selection.kinds, FindingKind::property) != 0 ||
         std::ranges::any_of(selection.rules, is_of_measures);
}

/// In the order of the report.
std::vector<Piece> pieces_of(const Context& context, const Selection& selection) {
  std::vector<Piece> pieces;
  const auto count = static_cast<Index>(context.population().instances.size());
  for (Index first = 0, end = 0; first < count; first = end) {
    end = first + std::min(instances_per_piece, count - first);
    pieces.emplace_back([=](const Workspace& work) { check_instances(work, first, end); });
  }
  for (const express::Entity* entity : context.schema().entities()) {
    for (const express::UniqueRule& rule : entity->unique_rules) {
      if (!selection.includes(FindingKind::unique, rule_name(entity->name, rule.label)) ||
          context.extent(*entity).empty()) {
        continue;
      }
      pieces.emplace_back(
          [entity, &rule](const Workspace& work) { check_unique_rule(work, *entity, rule); });
    }
  }
  for (const express::Algorithm* rule : context.schema().global_rules()) {
    pieces.emplace_back([rule, clauses = selected_rules(selection, FindingKind::global, rule->name,
                                                        rule->where_rules)](const Workspace& work) {
      check_global_rule(work, *rule, clauses);
    });
  }
  pieces.emplace_back([&](const Workspace& work) { check_informal_propositions(work, selection); });
  return pieces;
}

std::size_t thread_count(const ValidationOptions& options, const mapping::Population& population,
                         std::size_t pieces) {
  if (options.threads != 0) return std::min<std::size_t>(options.threads, pieces + 1);
  // Each thread prepares the rules for itself, which a small model does not repay.
  const std::size_t worthwhile = 1 + population.instances.size() / instances_per_piece;
  return std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, worthwhile);
}

std::vector<Tally> run_checks(const Context& context, const ValidationOptions& options,
                              const Progress& progress) {
  const mapping::Population& population = context.population();
  const Plan plan(population, options.selection);
  const std::vector<Piece> pieces = pieces_of(context, options.selection);
  std::vector<Tally> tallies(pieces.size(), Tally(options));
  const std::size_t instance_pieces =
      (population.instances.size() + instances_per_piece - 1) / instances_per_piece;
  const auto hire = [&] {
    return [&, evaluator = std::make_unique<Evaluator>(context)](std::size_t turn) {
      // One global rule can take as long as all the instances, so those pieces go first.
      const std::size_t piece = (turn + instance_pieces) % pieces.size();
      pieces[piece]({context, plan, *evaluator, tallies[piece]});
    };
  };
  share_work(pieces.size(), thread_count(options, population, pieces.size()), "validating",
             progress, hire);
  return tallies;
}

void count_unknown_instances(const mapping::Population& population, Report& report) {
  for (const mapping::Instance& instance : population.instances) {
    if (instance.type->is_known()) continue;
    ++report.unknown_instances;
    for (const std::string& name : instance.type->unknown_names) ++report.unknown_entities[name];
  }
}

}  // namespace

Report validate(const mapping::Population& population, std::string model_name,
                const ValidationOptions& options, const Progress& progress,
                const measure::SubjectFinder& find_subject) {
  const express::Schema& schema = population.schema();
  if (!schema.has_rules()) throw std::logic_error("the schema was compiled without its rules");
  require_known_patterns(schema, options.selection);
  Report report{.model = std::move(model_name),
                .schema = schema.name(),
                .schema_sha256 = schema.digest(),
                .rests_on_core = schema.is_partial(),
                .is_complete = options.selection.includes_all(),
                .instances = population.instances.size()};
  count_unknown_instances(population, report);

  const Context context(population, {options.is_literal, options.max_steps});
  Offenders offenders;
  Tally reading(options);
  for (const Finding& finding : population.reading_findings) reading.add(finding);
  reading.move_into(report, offenders);
  for (Tally& tally : run_checks(context, options, progress)) tally.move_into(report, offenders);
  for (Finding& finding :
       shape::check_shapes(population, options.selection, {.threads = options.threads}, progress)) {
    report.findings.push_back(std::move(finding));
  }
  const structure::Structure structure = structure::structure_of(population);
  const auto add_selected = [&](const std::vector<Finding>& findings) {
    for (const Finding& finding : findings) {
      if (options.selection.includes(finding.kind, finding.rule))
        report.findings.push_back(finding);
    }
  };
  if (pmi::has_selected_rule(options.selection))
    add_selected(pmi::check_practice(population, structure));
  if (options.measures || names_measures(options.selection)) {
    report.measurement =
        measure::measure(find_subject(population), {.threads = options.threads}, progress);
    add_selected(report.measurement->findings);
  }

  report.rule_texts = rule_texts(schema, report.findings);
  rank_findings(report, context, structure, offenders, options);
  return report;
}

}  // namespace stepdb::rules
