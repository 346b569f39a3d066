#include <fmt/format.h>

#include <array>
#include <set>

#include "pmi/checks/checks.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

void check_citations(const Tolerance& tolerance, Findings& findings) {
  std::set<mapping::Index> earlier;
  for (const Compartment& compartment : tolerance.compartments) {
    // A-A, in one compartment, is how ISO 5459 names a pattern.
    for (const Node& datum : compartment.datums) {
      if (!earlier.contains(datum.index())) continue;
      findings.add("pmi_datum_cited_twice", tolerance, "tolerance",
                   fmt::format("names datum {} twice", letter_of(datum)));
      return;
    }
    for (const Node& datum : compartment.datums) earlier.insert(datum.index());
  }
}

void check_zone(const Tolerance& tolerance, Findings& findings) {
  constexpr auto types_about_an_axis =
      std::to_array<std::string_view>({"position", "angularity", "parallelism", "perpendicularity",
                                       "straightness", "concentricity", "coaxiality", "geometric"});
  if (sign_of(zone_forms(), tolerance.zone) &&
      std::ranges::count(types_about_an_axis, tolerance.type) == 0) {
    findings.add("pmi_diameter_zone", tolerance, "tolerance",
                 fmt::format("has a zone with a diameter, which {} cannot have", tolerance.type));
  }
}

bool is_no_plane(const Node& item) {
  if (item.is("face_surface")) return !item["face_geometry"].is("plane");
  return !item.is("plane") && !item.is("tessellated_item") && !item.is("oriented_face");
}

void check_projection(Links& links, const Tolerance& tolerance, Findings& findings) {
  if (tolerance.projections.empty()) return;
  if (tolerance.projections.size() > 1) {
    findings.add("pmi_projected_zone", tolerance, "tolerance",
                 "has its projected zone defined more than once");
  }
  Element end;
  links.start(end, tolerance.instance);
  reach_geometry(links, {tolerance.projections.front()["projection_end"]}, end);
  links.finish(end);
  const auto other = std::ranges::find_if(end.items, is_no_plane);
  if (other != end.items.end()) {
    findings.add("pmi_projected_zone", tolerance, "tolerance",
                 fmt::format("is projected from #{}, which is no plane face", other->number()));
  } else if (end.items.empty()) {
    Finding& finding = findings.add("pmi_projected_zone", tolerance, "tolerance",
                                    "is projected from no face that could be found");
    if (end.is_cut || end.is_doubtful) finding.outcome = Outcome::not_evaluated;
  }
}

void check_standard(const Tolerance& tolerance, const Standards& standards, Findings& findings) {
  if (standards.is_asme_2018 && (tolerance.type == "concentricity" ||
                                 tolerance.type == "coaxiality" || tolerance.type == "symmetry")) {
    findings.add("pmi_standard", tolerance, "tolerance",
                 fmt::format("is of {}, which ASME Y14.5-2018 no longer has", tolerance.type));
  }
  if (standards.is_iso && tolerance.line == 2) {
    findings.add("pmi_standard", tolerance, "tolerance",
                 "is a lower line of a composite frame, which ISO 1101 does not have");
  }
}

void check_older_forms(const mapping::Extents& extents, Findings& findings) {
  constexpr auto successors = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"datum_reference", "a datum_system"},
       {"modified_geometric_tolerance", "geometric_tolerance_with_modifiers"},
       {"common_datum", "a list of datum_reference_elements"}});
  for (const auto& [entity, successor] : successors) {
    for (const Node& each : extents.of(entity)) {
      findings.add("pmi_older_form", each,
                   fmt::format("in place of {}, an AP242 file should have {}", entity, successor));
    }
  }
}

}  // namespace

void check_tolerances(Links& links, const Pmi& pmi, const Standards& standards,
                      Findings& findings) {
  for (const Tolerance& tolerance : pmi.tolerances) {
    if (tolerance.is_cut) continue;
    findings.require_geometry("pmi_tolerance_without_geometry", tolerance, "tolerance");
    if (!tolerance.magnitude && !tolerance.is_non_uniform) {
      Finding& finding = findings.add("pmi_tolerance_without_magnitude", tolerance, "tolerance",
                                      "does not say how wide its zone is");
      const Node magnitude = tolerance.instance["magnitude"];
      if (magnitude && !magnitude.instance().type->is_known()) {
        finding.outcome = Outcome::not_evaluated;
        finding.severity = Severity::warning;
      }
    }
    check_citations(tolerance, findings);
    check_zone(tolerance, findings);
    check_projection(links, tolerance, findings);
    check_standard(tolerance, standards, findings);
  }
  for (const Node& each : links.extents().of("geometric_tolerance_relationship")) {
    // The schema's rules know the longer name, and the practice the shorter.
    const std::string name = traits::plain_name(each["name"]);
    if (name == "composite" || name == "composite tolerance") continue;
    findings.add("pmi_tolerance_relationship", each,
                 fmt::format("two tolerances are related as {}, not as 'composite'",
                             quoted_name(each["name"].text())));
  }
  if (standards.is_ap242) check_older_forms(links.extents(), findings);
}

}  // namespace stepdb::pmi
