#include "measure/measure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "measure/comparison.hpp"
#include "shape/shape.hpp"
#include "traits/names.hpp"

namespace stepdb::measure {
namespace {

Totals totals_of_body(const Subject& subject, const Body& body,
                      const shape::BodyMeasures& measures) {
  const mapping::Node item = subject.node(body.model, body.item.item);
  const bool is_solid = measures.failure.empty() ? measures.is_solid : body.item.is_solid;
  Totals totals{.solids = is_solid ? 1 : 0, .has_voids = item.is("brep_with_voids")};
  if (is_solid) totals.weight.reset();
  if (!measures.failure.empty()) {
    std::string& gap = is_solid ? totals.gaps.solids : totals.gaps.surfaces;
    gap = subject.in_model(body.model, fmt::format("the body #{} has no measures: {}",
                                                   item.number(), measures.failure));
    return totals;
  }
  totals.volume = {measures.volume, measures.centroid * measures.volume};
  Mass& area = is_solid ? totals.solids_area : totals.surfaces_area;
  area = {measures.area, measures.area_centroid * measures.area};
  return totals;
}

void measure_all_bodies(const Subject& subject, const Layout& layout, const shape::Options& options,
                        const Progress& progress, Boxes& boxes, std::vector<Totals>& totals) {
  std::map<std::size_t, std::vector<const Body*>> by_model;
  for (const Body& body : layout.bodies) by_model[body.model].push_back(&body);
  for (const auto& [model, bodies] : by_model) {
    std::vector<shape::BodyQuestion> questions;
    for (const Body* body : bodies)
      questions.push_back(
          {body->item.item, body->item.representation, boxes.turns_of(body->figure)});
    const std::vector<shape::BodyMeasures> answers =
        shape::measure_bodies(*subject.populations[model], questions, options, progress);
    for (std::size_t i = 0; i < bodies.size(); ++i) {
      totals[bodies[i]->figure] = totals_of_body(subject, *bodies[i], answers[i]);
      if (answers[i].failure.empty()) boxes.set(bodies[i]->figure, answers[i].boxes);
    }
  }
}

/// By figure.
std::vector<Totals> totals_of(const Subject& subject, const Layout& layout,
                              const shape::Options& options, const Progress& progress) {
  const std::vector<Figure>& figures = layout.figures;
  const std::vector<std::size_t> order = bottom_up(figures);
  std::vector<Totals> totals(
      figures.size(), {.gaps = {.contents = "an assembly in it contains itself, without end"}});
  for (const std::size_t figure : order)
    totals[figure] = {.gaps = figures[figure].gaps, .has_curves = figures[figure].has_curves};
  Boxes boxes(figures, order);
  measure_all_bodies(subject, layout, options, progress, boxes, totals);
  const std::vector<Extent> extents = boxes.gather();
  for (const std::size_t figure : order) {
    for (const Use& use : figures[figure].uses) totals[figure].add(totals[use.figure], use);
    totals[figure].extent = extents[figure];
    if (const std::optional<double> density = figures[figure].density)
      totals[figure].weight = totals[figure].volume * *density;
  }
  return totals;
}

PartMeasures row_of(const structure::Part& part, const Totals& totals) {
  PartMeasures row{part.number, part.instance, part.id, part.name};
  const Gaps& gaps = totals.gaps;
  row.not_measured = why_no_box(totals);
  if (!gaps.contents.empty()) return row;
  if (!totals.solids && row.not_measured.empty())
    row.not_measured = "it has too many solids to count";
  row.solids = totals.solids;
  row.box = box_of(totals);
  if (!gaps.solids.empty()) return row;
  row.volume = totals.volume.size;
  const Mass faces = totals.solids_area + totals.surfaces_area;
  if (gaps.surfaces.empty()) row.area = faces.size;
  const auto centroid = (totals.solids != 0 ? totals.volume : faces).centroid();
  if (centroid && gaps.places.empty() && (totals.solids != 0 || gaps.surfaces.empty()))
    row.centroid = {centroid->x, centroid->y, centroid->z};
  return row;
}

/// By part. Materials and documents are products too, and get none unless they have a shape.
std::map<std::size_t, PartMeasures> rows_of(const Subject& subject,
                                            const std::vector<Target>& targets,
                                            const std::vector<Totals>& totals) {
  const structure::Assembly& structure = subject.assembly;
  std::vector<bool> is_used(structure.parts.size());
  for (const structure::Occurrence& occurrence : structure.occurrences)
    is_used[occurrence.child] = true;
  std::set<std::size_t> with_statements;
  for (const Target& target : targets) {
    if (target.part) with_statements.insert(*target.part);
  }
  const std::set<std::size_t> roots(structure.roots.begin(), structure.roots.end());
  std::map<std::size_t, PartMeasures> rows;
  for (std::size_t place = 0; place < structure.parts.size(); ++place) {
    const structure::Part& part = structure.parts[place];
    if (part.model != 0 || !subject.node(0, part.instance)) continue;
    const std::size_t definition = structure.stands_for[place];
    const bool is_root = roots.contains(definition);
    if (is_root || is_used[definition] || !part.bodies.empty() || with_statements.contains(place))
      (rows[place] = row_of(part, totals[place])).is_root = is_root;
  }
  return rows;
}

std::vector<Diagnostic> warnings_of(const Subject& subject, const std::vector<PartMeasures>& rows) {
  constexpr std::size_t most_reasons = 10;
  std::vector<Diagnostic> warnings = subject.warnings;
  // The other problems are among the rows' reasons.
  for (const structure::Problem& problem : subject.assembly.problems) {
    if (!problem.part || problem.code == codes::doubtful_file)
      warnings.push_back({problem.severity, {}, problem.code, problem.message});
  }
  const auto warn = [&](const std::string& message) {
    warnings.push_back({Severity::warning,
                        {subject.assembly.sources.front().label},
                        codes::not_measured,
                        message});
  };
  // A body that cannot be measured is the reason for every assembly above it too.
  std::set<std::string_view> reasons;
  for (const PartMeasures& row : rows) {
    if (!row.not_measured.empty() && reasons.insert(row.not_measured).second &&
        reasons.size() <= most_reasons)
      warn(row.not_measured);
  }
  if (reasons.size() > most_reasons)
    warn("measures are missing for " + counted(reasons.size() - most_reasons, "more reason"));
  return warnings;
}

/// One for all that a part states and that is not computed.
Finding finding_of_others(const std::vector<const Statement*>& others, std::string part) {
  constexpr std::size_t longest_list = 200;
  std::set<std::string> names;
  for (const Statement* statement : others) {
    const std::string name = traits::item_name(statement->item);
    names.insert(name.empty() ? "one with no name" : name);
  }
  const mapping::Node& first = others.front()->item;
  return {other_rule,
          FindingKind::property,
          first.number(),
          first.instance().line,
          fmt::format("stepdb does not compute {}: {}", counted(others.size(), "stated value"),
                      abbreviated(join({names.begin(), names.end()}, ", "), longest_list)),
          Outcome::not_evaluated,
          Severity::note,
          std::move(part)};
}

}  // namespace

Measurement measure(const Subject& subject, const MeasureOptions& options,
                    const Progress& progress) {
  Layout layout(subject);
  const std::vector<Statement> statements = statements_in(*subject.populations.front());
  if (!statements.empty()) layout.add_densities();
  std::vector<Target> targets;
  targets.reserve(statements.size());
  for (const Statement& statement : statements) targets.push_back(layout.target_of(statement));
  const std::vector<Totals> totals =
      totals_of(subject, layout, {.threads = options.threads}, progress);

  Measurement measurement;
  std::map<std::size_t, PartMeasures> rows = rows_of(subject, targets, totals);
  std::map<std::optional<std::size_t>, std::vector<const Statement*>> others;
  const Comparer comparer(subject, totals, options.tolerance);
  for (std::size_t i = 0; i < statements.size(); ++i) {
    if (!Comparer::can_compare(statements[i], targets[i])) {
      others[targets[i].part].push_back(&statements[i]);
      continue;
    }
    Compared compared = comparer.compare(statements[i], targets[i]);
    rows.at(targets[i].part.value_or(0)).stated.push_back(std::move(compared.value));
    if (compared.finding) measurement.findings.push_back(std::move(*compared.finding));
  }
  for (const auto& [part, its_others] : others) {
    measurement.findings.push_back(
        finding_of_others(its_others, part ? subject.assembly.parts[*part].title() : ""));
  }
  for (auto& [part, row] : rows) measurement.parts.push_back(std::move(row));
  std::ranges::sort(measurement.parts, {}, &PartMeasures::index);
  measurement.warnings = warnings_of(subject, measurement.parts);
  return measurement;
}

std::vector<std::string> rule_names() {
  std::vector<std::string> names = {unit_rule, meaning_rule, other_rule};
  for (int each = 0; each < static_cast<int>(Property::other); ++each)
    names.push_back(rule_for(static_cast<Property>(each)));
  return names;
}

}  // namespace stepdb::measure
