#include "pmi/checks/practice.hpp"

#include <fmt/format.h>

#include <array>
#include <stdexcept>

#include "base/text.hpp"
#include "pmi/checks/checks.hpp"

namespace stepdb::pmi {
namespace {

struct Rule {
  std::string_view name;
  Severity severity = Severity::warning;
  FindingKind kind = FindingKind::practice;
};

/// An error is a requirement that nobody can make or inspect a part by.
constexpr auto rules = std::to_array<Rule>({
    {"pmi_tolerance_without_geometry", Severity::error},
    {"pmi_tolerance_without_magnitude", Severity::error},
    {"pmi_reversed_limits", Severity::error},
    {"pmi_dimension_without_geometry"},
    {"pmi_datum_without_geometry"},
    {"pmi_dimension_without_value"},
    {"pmi_no_nominal_value"},
    {"pmi_doubtful_limits"},
    {"pmi_mixed_units"},
    {"pmi_datum_cited_twice"},
    {"pmi_diameter_zone"},
    {"pmi_dimensions_share_geometry"},
    {"pmi_measure_kind"},
    {"pmi_size_name"},
    {"pmi_location_name"},
    {"pmi_format_qualifier"},
    {"pmi_older_form"},
    {"pmi_datum_letter"},
    {"pmi_tolerance_relationship"},
    {"pmi_dimension_modifier"},
    {"pmi_type_qualifier"},
    {"pmi_representation_name"},
    {"pmi_projected_zone"},
    {"pmi_target_number"},
    {"pmi_target_size"},
    {"pmi_target_shape"},
    {"pmi_target_without_geometry"},
    {"pmi_presentation_link"},
    {"pmi_graphic_without_callout"},
    {"pmi_graphic_without_geometry"},
    {"pmi_graphic_without_plane"},
    {"pmi_view_name"},
    {"pmi_view_without_shape"},
    {"pmi_view_relationship"},
    {"pmi_standard"},
    {"pmi_not_followed"},
    {"validation_property_name"},
    {"pmi_stated_count", Severity::warning, FindingKind::property},
    {"pmi_stated_datums", Severity::warning, FindingKind::property},
});

/// A standard is named by a document, or by the product that a document is equivalent to.
Standards standards_of(const mapping::Extents& extents) {
  std::vector<Node> names;
  for (const Node& document : extents.of("document"))
    names.insert(names.end(), {document.of("document", "id"), document.of("document", "name")});
  for (const Node& each : extents.of("document_product_association"))
    names.push_back(each["related_product"]["id"]);

  Standards standards;
  bool is_asme = false;
  for (const Node& name : names) {
    const std::string text = to_upper(name.text().substr(0, 200));
    const auto has = [&](std::string_view piece) { return text.find(piece) != text.npos; };
    is_asme = is_asme || has("Y14.5") || has("Y14.41");
    if (has("Y14.5") && has("2018")) standards.is_asme_2018 = true;
    if (has("ISO") && (has("1101") || has("16792") || has("8015"))) standards.is_iso = true;
  }
  standards.is_iso = standards.is_iso && !is_asme;
  // The file's own word counts, since the core or a later edition may be reading it.
  for (const std::string_view record : split(extents.population().envelope.header, '\n')) {
    if (record.starts_with("FILE_SCHEMA") && to_upper(record).find("AP242") != std::string::npos)
      standards.is_ap242 = true;
  }
  return standards;
}

void report_cut_elements(const Pmi& pmi, Findings& findings) {
  const auto report = [&](const auto& elements, std::string_view noun, Severity worst) {
    for (const Element& element : elements) {
      if (element.is_cut) findings.add_cut(element, noun, worst);
    }
  };
  report(pmi.tolerances, "tolerance", Severity::error);
  report(pmi.dimensions, "dimension", Severity::error);
  report(pmi.datums, "datum", Severity::warning);
  report(pmi.views, "view", Severity::warning);
}

}  // namespace

Finding& Findings::add(std::string_view rule, const Node& instance, std::string message) {
  const auto found = std::ranges::find(rules, rule, &Rule::name);
  if (found == rules.end()) throw std::logic_error("a check of PMI is not in the table");
  return findings_.emplace_back(Finding{.rule = std::string(rule),
                                        .kind = found->kind,
                                        .instance = instance.number(),
                                        .line = instance.instance().line,
                                        .message = std::move(message),
                                        .severity = found->severity});
}

Finding& Findings::add(std::string_view rule, const Element& element, std::string_view noun,
                       std::string_view predicate) {
  const std::string text = element.text.empty() ? "" : abbreviated(element.text, 80) + ' ';
  Finding& finding = add(rule, element.instance, fmt::format("the {} {}{}", noun, text, predicate));
  set_part(finding, element);
  return finding;
}

void Findings::set_part(Finding& finding, const Element& element) const {
  if (element.part) finding.part = structure_.parts[*element.part].title();
}

void Findings::add_cut(const Element& element, std::string_view noun, Severity worst) {
  Finding& finding =
      add("pmi_not_followed", element, noun, "leads to more instances than can be followed");
  finding.outcome = Outcome::not_evaluated;
  finding.severity = worst;
}

void Findings::require_geometry(std::string_view rule, const Element& element,
                                std::string_view noun) {
  if (!element.items.empty() || element.is_cut) return;
  Finding& finding =
      add(rule, element, noun,
          element.is_doubtful ? "leads to an entity that the schema lacks, and no further"
                              : "applies to no face, edge or other geometry");
  if (element.is_doubtful) finding.outcome = Outcome::not_evaluated;
  // A part with no body, such as an electronic package, has no faces to name.
  if (element.is_doubtful || !element.part || structure_.parts[*element.part].bodies.empty())
    finding.severity = Severity::warning;
}

std::string quoted_name(std::string_view text) {
  return fmt::format("'{}'", abbreviated(text, 60));
}

std::vector<std::string> rule_names() {
  std::vector<std::string> names;
  names.reserve(rules.size());
  for (const Rule& rule : rules) names.emplace_back(rule.name);
  return names;
}

bool has_selected_rule(const Selection& selection) {
  return std::ranges::any_of(rules, [&](const Rule& rule) {
    return selection.includes(rule.kind, std::string(rule.name));
  });
}

std::vector<Finding> check_practice(const mapping::Population& population,
                                    const structure::Structure& structure) {
  Findings findings(structure);
  const std::vector<traits::PropertyLink> properties =
      traits::property_links(mapping::Extents(population));
  check_property_names(properties, findings);
  // A file that states counts and has nothing to count has lost its PMI.
  if (!may_have_pmi(population) && std::ranges::none_of(properties, is_pmi_statement))
    return findings.take();

  const traits::Owners owners(population, structure);
  const Pmi pmi = pmi_of(owners);
  const Standards standards = standards_of(owners.extents());
  Links links(owners);
  report_cut_elements(pmi, findings);
  check_tolerances(links, pmi, standards, findings);
  check_dimensions(pmi, findings);
  check_datums(pmi, standards, findings);
  check_quantities(pmi, findings);
  check_graphics(links, pmi, standards, findings);
  check_statements(links, pmi, properties, findings);
  return findings.take();
}

}  // namespace stepdb::pmi
