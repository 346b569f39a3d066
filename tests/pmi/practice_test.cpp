// The checks of recommended practice: each fault is planted in the sample, which has none.

#include "pmi/checks/practice.hpp"

#include <set>

#include "pmi/mount.hpp"
#include "support/catch.hpp"
#include "support/populations.hpp"
#include "support/validating.hpp"

namespace stepdb::testing {
namespace {

/// As summary_of has them.
std::string faults_in_mount(const std::string& records) {
  const Input input = Input::from_memory("m.stp", mount_with(records));
  const mapping::Population population = population_of(input, core_schema());
  return summary_of(
      {.findings = pmi::check_practice(population, structure::structure_of(population))});
}

/// A PMI validation property of `owner`, whose item is #893.
std::string statement_on(const std::string& owner, const std::string& item) {
  return "#890=PROPERTY_DEFINITION('pmi validation property',''," + owner +
         ");#891=PROPERTY_DEFINITION_REPRESENTATION(#890,#892);#892=REPRESENTATION('',(#893),#17);"
         "#893=" +
         item + ';';
}

std::string count_on(const std::string& owner, const std::string& name, int count) {
  return statement_on(owner, "INTEGER_REPRESENTATION_ITEM('number of " + name + "'," +
                                 std::to_string(count) + ".)");
}

std::string datums_stated(const std::string& letters) {
  return statement_on("#686",
                      "DESCRIPTIVE_REPRESENTATION_ITEM('datum references','" + letters + "')");
}

std::string thickness_with(const std::string& items, const std::string& name = "") {
  return "#658=SHAPE_DIMENSION_REPRESENTATION('" + name + "',(" + items + "),#17);";
}

std::string thickness_between(const std::string& least, const std::string& most) {
  return thickness_with("#656,#901,#902") + length_item("#901", least, "lower limit") +
         length_item("#902", most, "upper limit");
}

std::string drawn_to(const std::string& standard) {
  return "#901=DOCUMENT('" + standard + "','',$,#902);#902=DOCUMENT_TYPE('');";
}

std::string projected_from(const std::string& aspect) {
  return "#900=PROJECTED_ZONE_DEFINITION(#688,()," + aspect + ",#656);";
}

/// The text of a fixture, with some of its records replaced.
std::string amended(const std::string& fixture, const std::string& record) {
  const std::size_t begin = fixture.find(record.substr(0, record.find('=') + 1));
  return fixture.substr(0, begin) + record + fixture.substr(fixture.find(';', begin) + 1);
}

std::vector<std::pair<std::string, std::string>> planted_faults() {
  const std::string bare = "#900=SHAPE_ASPECT('',$,#574,.T.);";
  return {
      {bare + "#666=FLATNESS_TOLERANCE('',$,#665,#900);", "pmi_tolerance_without_geometry#666"},
      {bare + "#666=FLATNESS_TOLERANCE('',$,#665,#900);#901=NEWER_USAGE(#900,#547);",
       "pmi_tolerance_without_geometry#666!"},
      {"#666=FLATNESS_TOLERANCE('',$,$,#592);", "pmi_tolerance_without_magnitude#666"},
      {bare + "#652=DIMENSIONAL_SIZE(#900,'thickness');", "pmi_dimension_without_geometry#652"},
      {"#900=DATUM_FEATURE('',$,#574,.T.);#627=SHAPE_ASPECT_RELATIONSHIP('',$,#900,#626);",
       "pmi_datum_without_geometry#626"},
      {thickness_with("#21"), "pmi_dimension_without_value#652"},
      {length_item("#656", "12.", "value"), "pmi_no_nominal_value#652"},
      {thickness_between("12.1", "11.9"), "pmi_reversed_limits#652"},
      {thickness_between("12.", "12."), "pmi_doubtful_limits#652"},
      {thickness_between("11.", "11.5"), "pmi_doubtful_limits#652"},
      {inch_unit + "#661=MEASURE_REPRESENTATION_ITEM('nominal value',LENGTH_MEASURE(2.),#880);",
       "pmi_mixed_units#660"},
      {"#675=DATUM_REFERENCE_COMPARTMENT('',$,#574,.F.,#626,$);", "pmi_datum_cited_twice#677"},
      {"#900=TOLERANCE_ZONE('',$,#574,.F.,(#666),#680);", "pmi_diameter_zone#666"},
      {"#900=DIMENSIONAL_SIZE(#596,'radius');", "pmi_dimensions_share_geometry#900"},
      {"#665=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.05),#6);", "pmi_measure_kind#666"},
      {"#632=DIMENSIONAL_SIZE(#596,'bore');", "pmi_size_name#632"},
      {"#652=DIMENSIONAL_LOCATION('gap',$,#592,#594);", "pmi_location_name#652"},
      {thickness_qualified_by("VALUE_FORMAT_TYPE_QUALIFIER('2.2')"), "pmi_format_qualifier#652"},
      {thickness_qualified_by("VALUE_FORMAT_TYPE_QUALIFIER('NR2 1.2')"),
       "pmi_format_qualifier#652"},
      {thickness_qualified_by("TYPE_QUALIFIER('designed')"), "pmi_type_qualifier#652"},
      {"#669=DATUM_REFERENCE(1,#626);", "pmi_older_form#669"},
      {"#630=DATUM('',$,#574,.F.,'O');", "pmi_datum_letter#630"},
      {"#701=GEOMETRIC_TOLERANCE_RELATIONSHIP('stack','',#694,#698);",
       "pmi_tolerance_relationship#701"},
      {"#662=DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','roughly');",
       "pmi_dimension_modifier#660"},
      {thickness_with("#656", "exact"), "pmi_representation_name#652"},
      {projected_from("#596"), "pmi_projected_zone#686"},
      {amended(placed_target, "#870=PLACED_DATUM_TARGET_FEATURE('','circle',#574,.T.,'one');"),
       "pmi_target_number#870"},
      {amended(placed_target, length_item("#875", "0.", "target diameter")), "pmi_target_size#870"},
      {amended(placed_target, "#870=DATUM_TARGET('','blob',#574,.T.,'1');"),
       "pmi_target_shape#870"},
      {"#900=DATUM_TARGET('','area',#574,.T.,'1');#901=SHAPE_ASPECT_RELATIONSHIP('',$,#900,#626);",
       "pmi_target_without_geometry#900"},
      {amended(saved_view,
               "#855=DRAUGHTING_MODEL_ITEM_ASSOCIATION("
               "'PMI representation to presentation link',$,#594,#850,#852);"),
       "pmi_presentation_link#855"},
      {saved_view + "#900=DRAUGHTING_MODEL('',(#901),#17);#901=ANNOTATION_PLANE('',(),#546,(#902));"
                    "#902=ANNOTATION_CURVE_OCCURRENCE('',(),#854);",
       "pmi_graphic_without_callout#902 pmi_graphic_without_geometry#902"},
      {amended(saved_view, "#851=ANNOTATION_PLANE('',(),#546,$);"),
       "pmi_graphic_without_plane#852"},
      {amended(saved_view, "#861=CAMERA_MODEL_D3('',#21,$);"), "pmi_view_name#860"},
      {amended(saved_view, "#860=DRAUGHTING_MODEL('front',(#861),#17);"),
       "pmi_view_without_shape#860"},
      {amended(saved_view, "#862=MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP('','',#850,#860);"),
       "pmi_view_relationship#860"},
      {drawn_to("ISO 1101"), "pmi_standard#698"},
      {drawn_to("ASME Y14.5-2018") + "#900=SYMMETRY_TOLERANCE('',$,#665,#596,(#669));",
       "pmi_standard#900"},
      {count_on("#574", "sizeable holes", 1), "validation_property_name#893"},
      {count_on("#574", "geometric tolerances", 8), "pmi_stated_count#893"},
      {saved_view + count_on("#860", "annotations", 2), "pmi_stated_count#893"},
      {datums_stated("B,A"), "pmi_stated_datums#686"},
  };
}

TEST_CASE("Each lapse of practice gives its finding, and no other", "[pmi]") {
  std::set<std::string> unseen;
  for (const std::string& rule : pmi::rule_names()) unseen.insert(rule);
  unseen.erase("pmi_not_followed");  // It has a test of its own.
  for (const auto& [records, findings] : planted_faults()) {
    CAPTURE(records);
    CHECK(faults_in_mount(records) == findings);
    std::erase_if(unseen, [&, &all = findings](const std::string& rule) {
      return all.find(rule + '#') != std::string::npos;
    });
  }
  CAPTURE(unseen);
  CHECK(unseen.empty());
}

TEST_CASE("What follows the practice gives no finding", "[pmi]") {
  for (const std::string& records :
       {std::string(), placed_target, saved_view, thickness_between("11.9", "12.1"),
        projected_from("#594"), drawn_to("ASME Y14.5-2009"), datums_stated("A, B"),
        count_on("#574", "geometric tolerances", 7), count_on("#574", "composite tolerances", 1),
        count_on("#574", "semantic pmi elements", 15), saved_view + count_on("#574", "views", 1),
        saved_view + count_on("#666", "pmi presentation elements", 1),
        amended(saved_view,
                "#855=DRAUGHTING_MODEL_ITEM_ASSOCIATION("
                "'PMI representation to presentation link',$,#592,#850,#852);") +
            count_on("#626", "pmi presentation elements", 1),
        std::string("#662=DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','square');")}) {
    CAPTURE(records);
    CHECK_THAT(faults_in_mount(records), Equals(""));
  }
}

TEST_CASE("A tolerance that nobody can meet is an error, and an odd name is not", "[pmi]") {
  const Report vague =
      validate_text(core_schema(), mount_with("#666=FLATNESS_TOLERANCE('',$,$,#592);"));
  REQUIRE(summary_of(vague) == "pmi_tolerance_without_magnitude#666");
  CHECK(vague.findings.front().kind == FindingKind::practice);
  CHECK(vague.findings.front().part == "mount (MM-700)");
  CHECK_FALSE(vague.is_sound());

  const Report odd =
      validate_text(core_schema(), mount_with("#632=DIMENSIONAL_SIZE(#596,'bore');"));
  REQUIRE(summary_of(odd) == "pmi_size_name#632");
  CHECK(odd.is_sound());
}

}  // namespace
}  // namespace stepdb::testing
