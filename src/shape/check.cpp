#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "shape/criteria.hpp"
#include "shape/each_body.hpp"
#include "shape/geometry_findings.hpp"
#include "shape/polyhedron.hpp"
#include "shape/reading/read_body.hpp"
#include "shape/shape.hpp"
#include "shape/topology/topology.hpp"
#include "space/placement.hpp"
#include "structure/structure.hpp"

namespace stepdb::shape {
namespace {

using mapping::Node;

struct BodyCheck {
  Node item;
  space::Scale scale;
  std::vector<Finding> findings;
  std::string why_no_module;
};

/// A placement at the origin is the same in any unit.
bool has_lengths(const Node& item) {
  if (item.is("placement")) return space::point_of(item["location"], 1) != space::Vector{};
  return item.is("geometric_representation_item") && !item.is("styled_item");
}

void report_missing_unit(const Node& representation, Faults& faults) {
  const Node context = representation["context_of_items"];
  if (!context || context.is("parametric_representation_context")) return;
  std::vector<Node> sources = context["units"].items();
  sources.push_back(context);
  for (const Node& source : sources) {
    if (!source || source.instance().type->is_known()) continue;
    faults.add_unchecked(representation.number(),
                         fmt::format("the length unit of shape #{}", representation.number()),
                         fmt::format("the schema does not know #{}", source.number()));
    return;
  }
  faults.add(criteria::length_unit, Severity::error, representation.number(),
             fmt::format("the size of shape #{} is unknown: its context, #{}, has no length unit "
                         "that can be read",
                         representation.number(), context.number()));
}

/// The bodies in file order, each with the first representation that lists it. On the way, finds
/// the contexts of shapes that lack a length unit.
std::vector<BodyCheck> survey_bodies(const mapping::Population& population, Faults& faults) {
  std::vector<BodyCheck> bodies;
  std::set<mapping::Index> seen;
  for (const Node& representation : instances_of(population, "representation")) {
    if (representation.is("definitional_representation")) continue;
    const space::Scale scale = space::scale_of(representation["context_of_items"]);
    bool needs_unit = false;
    for (const Node& item : representation["items"].items()) {
      const bool is_body = structure::is_body(item);
      if (is_body && seen.insert(item.index()).second) bodies.push_back({item, scale});
      needs_unit =
          needs_unit || is_body || (representation.is("shape_representation") && has_lengths(item));
    }
    if (needs_unit && !scale.millimetres) report_missing_unit(representation, faults);
  }
  return bodies;
}

void check_geometry(const Body& body, const std::vector<Place>& enclosing, Module& module,
                    Faults& faults) {
  const bool is_exact = body.form == BodyForm::exact;
  Answer answer;
  if (body.form != BodyForm::tessellated) {
    answer = module.ask({Question::Job::check, is_exact ? enclosing : std::vector<Place>()}, body);
    report_geometry(body, answer, faults);
  }
  // Which way a shell looks cannot be told from faulty faces.
  if (faults.first_error() != nullptr) return;
  for (const Place place : enclosing) {
    const Shell& shell = body.shells[place];
    const bool is_inward = is_exact ? std::binary_search(answer.inward_shells.begin(),
                                                         answer.inward_shells.end(), place)
                                    : mass_of_polyhedron(body, shell).volume < 0;
    report_facing(body, shell, is_inward, faults);
  }
}

void check_body(BodyCheck& check, Module& module) {
  Faults faults;
  if (const std::optional<Body> body = read_body(check.item, check.scale, faults)) {
    const std::vector<Place> enclosing = check_topology(*body, faults);
    try {
      check_geometry(*body, enclosing, module, faults);
    } catch (const ModuleMissing& missing) {
      check.why_no_module = missing.what();
    } catch (const ModuleFailure& failure) {
      faults.add_unchecked(body->number, fmt::format("the geometry of body #{}", body->number),
                           failure.what());
    }
  }
  check.findings = faults.take();
}

/// IFC has shapes of its own, to which no rule here applies.
void note_ifc_shapes(const mapping::Population& population, std::vector<Finding>& findings) {
  const std::size_t count = instances_of(population, "ifcshaperepresentation").size();
  if (count == 0) return;
  findings.push_back(
      {criteria::unchecked, FindingKind::shape, std::nullopt, 0,
       fmt::format("the shape checks know STEP's bodies only, and not this model's {}",
                   counted(count, "IFC shape")),
       Outcome::not_evaluated, Severity::note});
}

}  // namespace

std::vector<std::string> rule_names() {
  return {criteria::all.begin(), criteria::all.end()};
}

std::vector<Finding> check_shapes(const mapping::Population& population, const Selection& selection,
                                  const Options& options, const Progress& progress) {
  const auto is_selected = [&](const std::string& rule) {
    return selection.includes(FindingKind::shape, rule);
  };
  if (std::none_of(criteria::all.begin(), criteria::all.end(), is_selected)) return {};
  Faults general;
  std::vector<BodyCheck> bodies = survey_bodies(population, general);
  for_each_body(population, bodies.size(), options, "checking shapes", progress,
                [&](std::size_t turn, Module& module) { check_body(bodies[turn], module); });

  std::vector<Finding> findings = general.take();
  for (BodyCheck& body : bodies) {
    std::move(body.findings.begin(), body.findings.end(), std::back_inserter(findings));
  }
  std::erase_if(findings, [&](const Finding& finding) {
    return finding.outcome == Outcome::violated && !is_selected(finding.rule);
  });
  for (Finding& finding : findings) {
    const Node instance(population, population.numbers.find(finding.instance.value_or(0)));
    if (instance) finding.line = instance.instance().line;
  }
  const auto lacks_module = [](const BodyCheck& body) { return !body.why_no_module.empty(); };
  if (const auto first = std::find_if(bodies.begin(), bodies.end(), lacks_module);
      first != bodies.end()) {
    const auto count = std::count_if(first, bodies.end(), lacks_module);
    findings.push_back(
        {criteria::unchecked, FindingKind::shape, std::nullopt, 0,
         fmt::format("the geometry of {} was not checked: {}",
                     count == 1 ? "1 body" : fmt::format("{} bodies", count), first->why_no_module),
         Outcome::not_evaluated});
  }
  note_ifc_shapes(population, findings);
  return findings;
}

}  // namespace stepdb::shape
