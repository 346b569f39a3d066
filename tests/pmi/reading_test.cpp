// How tolerances, dimensions, datums and views read, in each form that files have.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "pmi/listing.hpp"
#include "pmi/mount.hpp"
#include "support/catch.hpp"
#include "support/populations.hpp"
#include "support/validating.hpp"

namespace stepdb::testing {
namespace {

PmiList pmi_in(std::string text, const SchemaPointer& schema = core_schema()) {
  const Input input = Input::from_memory("m.stp", std::move(text));
  const mapping::Population population = population_of(input, schema);
  return pmi::listing_of(population, structure::structure_of(population)).list;
}

PmiElement element_in(const PmiList& list, std::uint64_t number) {
  REQUIRE(std::ranges::count(list.elements, number, &PmiElement::instance) == 1);
  return *std::ranges::find(list.elements, number, &PmiElement::instance);
}

PmiElement element_with(const std::string& records, std::uint64_t number) {
  return element_in(pmi_in(mount_with(records)), number);
}

std::string items_of(const PmiElement& element) {
  return fmt::format("{}", fmt::join(element.items, " "));
}

/// #900, a tolerance of 0.05 on the top face, made of these entities besides.
std::string tolerance_of(const std::string& entities) {
  return "#900=(GEOMETRIC_TOLERANCE('',$,#665,#594)" + entities + ");";
}

/// #900, a position to a datum system of these compartments.
std::string position_to(const std::string& compartments) {
  return tolerance_of("GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#901))POSITION_TOLERANCE()") +
         "#901=DATUM_SYSTEM('',$,#574,.F.,(" + compartments + "));";
}

TEST_CASE("The sample's PMI reads as its drawing would", "[pmi]") {
  std::vector<std::string> texts;
  for (const PmiElement& each : pmi_in(mount_with("")).elements) {
    CHECK(each.product_id == "MM-700");
    texts.push_back(each.text);
  }
  CHECK(texts == std::vector<std::string>{
                     "A", "B", "C", "⌀40 H7", "⌀6 H7", "⌀9 +0.2/0", "12 ±0.1", "[45]", "▱ | 0.05",
                     "∥ | 0.1 | A", "⌓ | 0.8 Ⓤ 0.2 | A | B | C", "⏊ | ⌀0.02 Ⓜ | A",
                     "⌖ | ⌀0.05 Ⓜ | A | B Ⓜ", "⌖ | ⌀0.5 Ⓜ | A | B Ⓜ | C", "⌖ | ⌀0.2 Ⓜ | A"});
  const PmiElement upper = element_with("", 694);
  CHECK(upper.datums == "A|B(M)|C");
  CHECK(upper.zone == "cylindrical or circular");
  CHECK(items_of(upper) == "329 341 393 405 457 469 521 533");
  CHECK(upper.frame == std::nullopt);
  CHECK(element_with("", 698).frame == 694);
  CHECK(element_with("", 677).extent == "all around");
  CHECK(items_of(element_with("", 628)) == "201 213");
}

TEST_CASE("A frame shows all that its tolerance says", "[pmi]") {
  const std::string zone = "#910=TOLERANCE_ZONE('',$,#574,.F.,(#900),#911);";
  const std::string per_area =
      "FLATNESS_TOLERANCE()GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT(#656)"
      "GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT";
  const auto [records, text] = GENERATE_COPY(table<std::string, std::string>({
      {tolerance_of("POSITION_TOLERANCE()") + zone + "#911=TOLERANCE_ZONE_FORM('spherical');",
       "⌖ | S⌀0.05"},
      {tolerance_of("POSITION_TOLERANCE()") + zone +
           "#911=TOLERANCE_ZONE_FORM('within a cylinder');"
           "#912=PROJECTED_ZONE_DEFINITION(#910,(),#594,#656);",
       "⌖ | ⌀0.05 Ⓟ 12"},
      {tolerance_of("GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.FREE_STATE.,.LEAST_MATERIAL_REQUIREMENT.)"
                    ")GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE(#667)STRAIGHTNESS_TOLERANCE()"),
       "⏤ | 0.05 Ⓛ Ⓕ 0.1 MAX"},
      {tolerance_of("GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT(#656)STRAIGHTNESS_TOLERANCE()"),
       "⏤ | 0.05 / 12"},
      {tolerance_of(per_area + "(.SQUARE.,$)"), "▱ | 0.05 / 12×12"},
      {tolerance_of(per_area + "(.RECTANGULAR.,#661)"), "▱ | 0.05 / 12×45"},
      {tolerance_of(per_area + "(.CIRCULAR.,$)"), "▱ | 0.05 / ⌀12"},
      {tolerance_of("LINE_PROFILE_TOLERANCE()UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE(#645)"),
       "⌒ | 0.05 Ⓤ 0"},
      {"#900=FLATNESS_TOLERANCE('',$,#645,#594);", "▱ | 0"},
      {"#900=FLATNESS_TOLERANCE('',$,$,#594);", "▱ | ?"},
      {"#900=GEOMETRIC_TOLERANCE('total runout',$,#665,#594);", "⌰ | 0.05"},
      {position_to("#902,#668") +
           "#902=DATUM_REFERENCE_COMPARTMENT('',$,#574,.F.,COMMON_DATUM_LIST((#903,#904)),$);"
           "#903=DATUM_REFERENCE_ELEMENT('',$,#574,.F.,#628,"
           "(SIMPLE_DATUM_REFERENCE_MODIFIER(.MAXIMUM_MATERIAL_REQUIREMENT.)));"
           "#904=DATUM_REFERENCE_ELEMENT('',$,#574,.F.,#630,$);",
       "⌖ | 0.05 | B Ⓜ-C | A"},
      {position_to("#902") +
           "#902=DATUM_REFERENCE_COMPARTMENT('',$,#574,.F.,#628,(#903,"
           "SIMPLE_DATUM_REFERENCE_MODIFIER(.DEGREE_OF_FREEDOM_CONSTRAINT_Y.),"
           "SIMPLE_DATUM_REFERENCE_MODIFIER(.DEGREE_OF_FREEDOM_CONSTRAINT_X.)));"
           "#903=DATUM_REFERENCE_MODIFIER_WITH_VALUE(.CIRCULAR_OR_CYLINDRICAL.,#656);",
       "⌖ | 0.05 | B [x,y] [⌀12]"},
  }));
  CAPTURE(records);
  CHECK(element_with(records, 900).text == text);
}

TEST_CASE("A dimension shows its limits, fit, format and modifiers", "[pmi]") {
  const std::string limits = length_item("#901", "11.9", "lower limit") +
                             length_item("#902", "12.2", "upper limit") +
                             "#657=DIRECTION('',(1.,0.,0.));";
  const auto listing = [](const std::string& items) {
    return "#658=SHAPE_DIMENSION_REPRESENTATION('',(" + items + "),#17);";
  };
  const auto [records, text] = GENERATE_COPY(table<std::string, std::string>({
      {limits + listing("#902,#656,#901"), "11.9-12.2"},
      {limits + listing("#902"), "12.2 MAX"},
      {"#653=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.05),#5);", "12 +0.1/+0.05"},
      {thickness_qualified_by("VALUE_FORMAT_TYPE_QUALIFIER('NR2 2.2')"), "12.25 ±0.1"},
      {listing("#656,#901,#902") +
           "#901=DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','auxiliary');"
           "#902=COMPOUND_REPRESENTATION_ITEM('',SET_REPRESENTATION_ITEM((#903)));"
           "#903=DESCRIPTIVE_REPRESENTATION_ITEM('','statistical');",
       "(12 ±0.1) ⟨ST⟩"},
      {"#652=DIMENSIONAL_SIZE(#596,'spherical radius');#655=LIMITS_AND_FITS('G6','hole','','');",
       "SR12 G6"},
      {inch_unit + "#654=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.01),#880);", "12 +0.254/-0.1"},
      {"#652=ANGULAR_LOCATION('',$,#592,#594,.EQUAL.);#657=DIRECTION('',(1.,0.,0.));"
       "#656=MEASURE_REPRESENTATION_ITEM('nominal value',PLANE_ANGLE_MEASURE(1.5707963267949),#6);",
       "90°"},
      {"#659=DIRECTION('',(1.,0.,0.));#657=DIRECTION('',(1.,0.,0.));", ""},
  }));
  CAPTURE(records);
  CHECK(element_with(records, 652).text == text);
}

TEST_CASE("A target has its datum's letter, its size and the face under it", "[pmi]") {
  const PmiElement target = element_with(placed_target, 870);
  CHECK(target.kind == PmiKind::datum_target);
  CHECK(target.datums == "A1");
  CHECK(target.text == "A1 (circle ⌀8)");
  CHECK(items_of(target) == "547");
}

TEST_CASE("A view is known by its camera, and counts a callout once", "[pmi]") {
  const PmiList list = pmi_in(mount_with(saved_view));
  CHECK(std::ranges::count(list.elements, PmiKind::saved_view, &PmiElement::kind) == 1);
  CHECK(element_in(list, 860).text == "front");
  CHECK(items_of(element_in(list, 860)) == "852");
}

TEST_CASE("Geometry is reached through groups and dimensions, and listed once", "[pmi]") {
  CHECK(items_of(element_with("", 679)) == "201 213");
  CHECK(items_of(element_with("#900=FLATNESS_TOLERANCE('',$,#665,#574);", 900)) == "555");
  // A group that holds itself, and the top twice over.
  CHECK(items_of(element_with("#900=FLATNESS_TOLERANCE('',$,#665,#901);"
                              "#901=COMPOSITE_SHAPE_ASPECT('',$,#574,.T.);"
                              "#902=SHAPE_ASPECT_RELATIONSHIP('',$,#901,#901);"
                              "#903=SHAPE_ASPECT_RELATIONSHIP('',$,#901,#594);"
                              "#904=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#901,#556,#553);",
                              900)) == "553");
}

/// A position to C at maximum material, then to A-B, as AP214 and AP203 write it.
const std::string older_form =
    "#900=(GEOMETRIC_TOLERANCE('','',#665,#901)GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#905,#906)"
    ")MODIFIED_GEOMETRIC_TOLERANCE(.LEAST_MATERIAL_CONDITION.)POSITION_TOLERANCE());"
    "#901=SHAPE_ASPECT('','',#574,.T.);#902=PROPERTY_DEFINITION('','',#901);"
    "#903=SHAPE_DEFINITION_REPRESENTATION(#902,#904);#904=SHAPE_REPRESENTATION('',(#553),#17);"
    "#905=DATUM_REFERENCE(2,#907);"
    "#906=REFERENCED_MODIFIED_DATUM(1,#630,.MAXIMUM_MATERIAL_CONDITION.);"
    "#907=COMMON_DATUM('','',#574,.F.,'A-B');#908=SHAPE_ASPECT_RELATIONSHIP('','',#907,#626);"
    "#909=SHAPE_ASPECT_RELATIONSHIP('','',#907,#628);";

void check_older_form(const SchemaPointer& schema) {
  const PmiElement position = element_in(pmi_in(mount_with(older_form), schema), 900);
  CHECK(position.text == "⌖ | 0.05 Ⓛ | C Ⓜ | A-B");
  CHECK(position.datums == "C(M)|A-B");
  CHECK(items_of(position) == "553");
}

TEST_CASE("The older form of datum references reads like the newer", "[pmi]") {
  check_older_form(core_schema());
}

TEST_CASE("Each edition gives the core's reading", "[pmi][shared]") {
  if (skipped_without_shared()) return;
  const std::string text = mount_with(placed_target + saved_view);
  for (const char* edition : {"ap242e1", "ap242e2", "ap242e3", "ap242e4"}) {
    CAPTURE(edition);
    CHECK(pmi_in(text, published_schema(edition)).elements == pmi_in(text).elements);
  }
  for (const char* edition : {"ap214e3", "ap203e2", "ap242e1"}) {
    CAPTURE(edition);
    check_older_form(published_schema(edition));
  }
}

TEST_CASE("Circles of lines and of common datums end", "[pmi]") {
  const PmiList list = pmi_in(
      mount_with(position_to("#902") +
                 "#902=DATUM_REFERENCE_COMPARTMENT('',$,#574,.F.,COMMON_DATUM_LIST((#903,#903)),$);"
                 "#903=DATUM_REFERENCE_ELEMENT('',$,#574,.F.,COMMON_DATUM_LIST((#903,#903)),$);"
                 "#904=GEOMETRIC_TOLERANCE_RELATIONSHIP('composite','',#698,#694);"));
  CHECK(element_in(list, 698).frame == 694);
  CHECK(element_in(list, 900).text.starts_with("⌖ | 0.05 | ?-?"));
}

TEST_CASE("Work that would be quadratic is cut short, and that is said", "[pmi][slow]") {
  constexpr int count = 2000;
  std::string records =
      "#900=COMPOSITE_SHAPE_ASPECT('',$,#574,.T.);#901=SHAPE_ASPECT_RELATIONSHIP('',$,#900,#594);"
      "\n";
  for (int i = 0; i < count; ++i) {
    records += fmt::format(
        "#1{0:04}=SHAPE_ASPECT('',$,#574,.T.);#2{0:04}=SHAPE_ASPECT_RELATIONSHIP('',$,#900,#1{0:04}"
        ")"
        ";#3{0:04}=FLATNESS_TOLERANCE('',$,#665,#900);\n",
        i);
  }
  const PmiList list = pmi_in(mount_with(records));
  CHECK(std::ranges::count(list.elements, PmiKind::tolerance, &PmiElement::kind) == count + 7);
  REQUIRE_FALSE(list.warnings.empty());
  CHECK(list.warnings.front().code == "unresolved-pmi");
  const Report report =
      validate_text(core_schema(), mount_with(records), {.selection = {.rules = {"pmi_*"}}});
  CHECK(summary_of(report).starts_with("pmi_not_followed#"));
  CHECK(report.count(Outcome::violated) == 0);
  CHECK_FALSE(report.is_sound());
}

}  // namespace
}  // namespace stepdb::testing
