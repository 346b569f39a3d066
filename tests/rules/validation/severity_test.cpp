#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "pmi/mount.hpp"
#include "rules/severity/exceptions.hpp"
#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/validating.hpp"

namespace stepdb::rules {
namespace {

using Catch::Matchers::Equals;
using testing::SchemaPointer;

/// A frame with a rod in it. The rod is a coloured wire, so that no check of bodies has a say.
constexpr std::string_view frame_with_rod = R"(#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#5=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#6=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4,#5))REPRESENTATION_CONTEXT('a',''));
#7=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4,#5))REPRESENTATION_CONTEXT('b',''));
#10=PRODUCT('frame','frame','',(#2));
#11=PRODUCT_DEFINITION_FORMATION('','',#10);
#12=PRODUCT_DEFINITION('','',#11,#3);
#13=PRODUCT_DEFINITION_SHAPE('','',#12);
#14=SHAPE_DEFINITION_REPRESENTATION(#13,#15);
#15=SHAPE_REPRESENTATION('',(#16),#6);
#16=AXIS2_PLACEMENT_3D('',#17,#18,$);
#17=CARTESIAN_POINT('',(5.,0.,0.));
#18=DIRECTION('',(0.,0.,1.));
#20=PRODUCT('rod','rod','',(#2));
#21=PRODUCT_DEFINITION_FORMATION('','',#20);
#22=PRODUCT_DEFINITION('','',#21,#3);
#23=PRODUCT_DEFINITION_SHAPE('','',#22);
#24=SHAPE_DEFINITION_REPRESENTATION(#23,#25);
#25=SHAPE_REPRESENTATION('',(#26),#7);
#26=AXIS2_PLACEMENT_3D('',#27,$,$);
#27=CARTESIAN_POINT('',(0.,0.,0.));
#28=SHAPE_REPRESENTATION_RELATIONSHIP('','',#25,#29);
#29=GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',(#30),#7);
#30=GEOMETRIC_CURVE_SET('',(#31));
#31=TRIMMED_CURVE('',#32,(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(9.)),.T.,.PARAMETER.);
#32=LINE('',#33,#34);
#33=CARTESIAN_POINT('',(1.,2.,3.));
#34=VECTOR('',#35,1.);
#35=DIRECTION('',(1.,0.,0.));
#40=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#12,#22,$);
#41=PRODUCT_DEFINITION_SHAPE('','',#40);
#42=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#43,#41);
#43=(REPRESENTATION_RELATIONSHIP('','',#25,#15)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#44)SHAPE_REPRESENTATION_RELATIONSHIP());
#44=ITEM_DEFINED_TRANSFORMATION('','',#26,#16);
#50=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#51),#7);
#51=STYLED_ITEM('',(#52),#31);
#52=PRESENTATION_STYLE_ASSIGNMENT((#53));
#53=CURVE_STYLE('',#54,POSITIVE_LENGTH_MEASURE(0.1),#55);
#54=DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous');
#55=COLOUR_RGB('',1.,0.,0.);
)";

Report frame_with(const SchemaPointer& schema, std::string_view records,
                  std::string_view own = "") {
  return testing::validate_text(schema,
                                testing::with_records(testing::step_file(frame_with_rod), records),
                                {.severities = parse_severities(own, "own.txt")});
}

/// "error in rod" for the first finding of a rule; "none" if it has none.
std::string rank_in(const Report& report, std::string_view rule) {
  const auto found = std::ranges::find(report.findings, rule, &Finding::rule);
  if (found == report.findings.end()) return "none";
  return fmt::format("{}{}{}", name_of(found->severity), found->part.empty() ? "" : " in ",
                     found->part);
}

struct PlantedFault {
  std::string_view records;
  std::string_view rule;
  std::string_view rank;
};

const std::vector<PlantedFault> planted_faults = {
    // The shape.
    {"#32=LINE('',#99,#34);", "line.pnt", "error in rod"},
    {"#32=LINE('',$,#34);", "line.pnt", "error in rod"},
    {"#32=LINE('',#35,#34);", "line.pnt", "error in rod"},
    {"#32=LINE('',#33);", "line", "error in rod"},
    {"#33=CARTESIAN_POINT('',(1.,NaN,3.));", "unreadable-value", "error in rod"},
    {"#33=CARTESIAN_POINT('',(1,$,3));", "cartesian_point.coordinates", "error in rod"},
    {"#33=CARTESIAN_POINT('',(1,2,3,4));", "cartesian_point.coordinates", "error in rod"},
    {"#35=DIRECTION('',(0.,0.,0.));", "direction.wr1", "error in rod"},
    {"#29=GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',(#99),#7);",
     "representation.items", "error in rod"},
    // What ties it to its product, from either end.
    {"#28=SHAPE_REPRESENTATION_RELATIONSHIP('','',#99,#29);", "representation_relationship.rep_1",
     "error"},
    {"#28=SHAPE_REPRESENTATION_RELATIONSHIP('','',#25,#99);", "representation_relationship.rep_2",
     "error in rod"},
    {"#24=SHAPE_DEFINITION_REPRESENTATION(#99,#25);",
     "property_definition_representation.definition", "error in rod"},
    {"#23=PRODUCT_DEFINITION_SHAPE('','',$);", "property_definition.definition", "error in rod"},
    {"#21=PRODUCT_DEFINITION_FORMATION('','',#99);", "product_definition_formation.of_product",
     "error in (unnamed)"},
    // Units, placement and structure.
    {"#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.GRAM.));", "length_unit.wr1", "error"},
    {"#18=DIRECTION('',(0.,0.,0.));", "direction.wr1", "error in frame"},
    {"#44=ITEM_DEFINED_TRANSFORMATION('','',#26,#99);",
     "item_defined_transformation.transform_item_2", "error in frame"},
    {"#44=ITEM_DEFINED_TRANSFORMATION('','',#26,#18);", "unreadable_placement", "error in frame"},
    {"#40=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#12,#99,$);",
     "product_definition_relationship.related_product_definition", "error in frame"},
    {"#90=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','',#22,#12,$);", "product_definition_usage.wr1",
     "error in frame"},
    {"#90=FLATNESS_TOLERANCE('','',#99,#91);#91=SHAPE_ASPECT('','',#23,.T.);",
     "geometric_tolerance.magnitude", "error in rod"},
    // What reads as meant.
    {"#33=CARTESIAN_POINT($,(1.,2.,3.));", "representation_item.name", "warning in rod"},
    {"#33=CARTESIAN_POINT(NaN,(1.,2.,3.));", "unreadable-value", "warning in rod"},
    {"#33=CARTESIAN_POINT('',(1,2,3));", "cartesian_point.coordinates", "warning in rod"},
    {"#33=CARTESIAN_POINT('',(1e0,2.,3.));", "loose-number", "warning in rod"},
    {"#34=VECTOR('',#35,LENGTH_MEASURE(1.));", "vector.magnitude", "warning in rod"},
    {"#25=SHAPE_REPRESENTATION('',(#26,#26),#7);", "representation.items", "warning in rod"},
    {"#4=(LENGTH_UNIT()NAMED_UNIT($)SI_UNIT(.MILLI.,.METRE.));", "named_unit.dimensions",
     "warning"},
    {"#20=PRODUCT('rod','rod','',(#99));", "product.frame_of_reference", "warning in rod"},
    {"#90=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#12,#22,$);", "product_definition_usage.ur1",
     "warning in frame"},
    // What no product uses.
    {"#55=COLOUR_RGB('',NaN,0.,0.);", "unreadable-value", "warning in rod"},
    {"#51=STYLED_ITEM('',(#99),#31);", "styled_item.styles", "warning in rod"},
    {"#90=DIRECTION('',(0.,0.,0.));", "direction.wr1", "warning"},
    {"#90=LINE('',#99,#98);", "line.pnt", "warning"},
    {"#90=SHAPE_REPRESENTATION('',(#99),#7);", "representation.items", "warning"},
    {"#90=CALENDAR_DATE(2020,40,13);", "month_in_year_number.wr1", "warning"},
};

void check_planted_faults(const SchemaPointer& schema) {
  CHECK(frame_with(schema, "").is_sound());
  // The editions differ in which rule says so, and in whether it blames an instance.
  CHECK_FALSE(frame_with(schema, "#33=CARTESIAN_POINT('',(1.,2.));").is_sound());
  CHECK_FALSE(
      frame_with(schema, "#29=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#26),#7);").is_sound());
  CHECK(frame_with(schema, "#29=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#30),#7);").is_sound());
  CHECK(
      frame_with(schema,
                 "#90=REPRESENTATION('',(#33),#91);#91=GEOMETRIC_REPRESENTATION_CONTEXT('','',2);")
          .is_sound());
  for (const PlantedFault& fault : planted_faults) {
    INFO(schema->name() << ": " << fault.records);
    const Report report = frame_with(schema, fault.records);
    CHECK_THAT(rank_in(report, fault.rule), Equals(std::string(fault.rank)));
    CHECK(report.is_sound() == fault.rank.starts_with("warning"));
  }
}

TEST_CASE("A fault is an error only where a product depends on it", "[severity]") {
  CHECK(frame_with(testing::core_schema(), "").findings.empty());
  check_planted_faults(testing::core_schema());
}

TEST_CASE("A published schema ranks each fault as the core does", "[severity][shared]") {
  if (testing::skipped_without_shared()) return;
  for (const char* edition : {"ap203e2", "ap214e3", "ap242e1", "ap242e4"}) {
    check_planted_faults(testing::published_schema(edition));
  }
}

TEST_CASE("An assembly that contains itself is an error under every protocol",
          "[severity][shared]") {
  if (testing::skipped_without_shared()) return;
  for (const char* edition : {"ap203e1", "ap209e2", "ap210e3", "ap238e3", "ap242e2", "ap242e3"}) {
    INFO(edition);
    const SchemaPointer schema = testing::published_schema(edition);
    CHECK(frame_with(schema, "").is_sound());
    CHECK_FALSE(
        frame_with(schema, "#90=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','',#22,#22,$);").is_sound());
  }
  const Report indirect = frame_with(testing::published_schema("ap242e4"),
                                     "#90=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','',#22,#91,$);"
                                     "#91=PRODUCT_DEFINITION_OCCURRENCE('a','a',$,#12,$);");
  CHECK(rank_in(indirect, "assembly_contains_itself").starts_with("error"));
}

TEST_CASE("What the core lacks keeps a model from being sound only if a product uses it",
          "[severity]") {
  for (const char* records : {"#32=WIGGLE('',#33,#34);", "#42=PLACED_SOMEHOW(#43,#41);",
                              "#24=SHAPED_SOMEHOW(#23,#25);"}) {
    INFO(records);
    const Report report = frame_with(testing::core_schema(), records);
    CHECK(rank_in(report, "unknown_entity_in_shape").starts_with("error in "));
    CHECK(report.count(Severity::error) == 0);
    CHECK_FALSE(report.is_sound());
    CHECK_THAT(describe_soundness(report), Equals("not sound, as far as can be told: no error, but "
                                                  "1 check not made (unknown_entity_in_shape)"));
  }
  const Report used = frame_with(testing::core_schema(), "#32=WIGGLE('',#33,#34);");
  CHECK(used.is_valid());
  CHECK(frame_with(testing::core_schema(), "#90=REMARK('',#20);").is_sound());
}

TEST_CASE("Shapes count as used where no product has one", "[severity]") {
  const Report report = testing::validate_text(
      testing::core_schema(),
      testing::step_file(
          "#1=GEOMETRIC_CURVE_SET('',(#2));#2=LINE('',#9,#8);#3=DIRECTION('',(0.,0.,0.));"));
  CHECK(rank_in(report, "line.pnt") == "error");
  CHECK(rank_in(report, "direction.wr1") == "warning");
}

TEST_CASE("Unreadable values beyond those that are listed still count", "[severity]") {
  std::string colours;
  for (int number = 100; number < 1100; ++number)
    colours += fmt::format("#{}=COLOUR_RGB('',NaN,0.,0.);\n", number);
  const auto is_sound_with = [&](std::string_view last) {
    return frame_with(testing::core_schema(), colours + std::string(last)).is_sound();
  };
  CHECK(is_sound_with("#2000=COLOUR_RGB('',NaN,0.,0.);"));
  CHECK_FALSE(is_sound_with("#2000=CARTESIAN_POINT('',(NaN,0.,0.));#32=LINE('',#2000,#34);"));
}

TEST_CASE("A rule that was not evaluated has the severity of its violation", "[severity]") {
  const Report report = testing::validate_text(
      testing::core_schema(), testing::step_file(frame_with_rod), {.max_steps = 1});
  CHECK(report.count(Outcome::violated) == 0);
  CHECK(rank_in(report, "compatible_dimension.wr1") == "error");
  CHECK(rank_in(report, "product_definition.name") == "warning in frame");
  CHECK_FALSE(report.is_sound());
}

TEST_CASE("A flaw in a schema excuses only what it explains", "[severity][shared]") {
  if (testing::skipped_without_shared()) return;
  const auto rank = [](std::string_view rule, std::string_view records) {
    const std::string text =
        rank_in(frame_with(testing::published_schema("ap214e3"), records), rule);
    return text.substr(0, text.find(' '));
  };
  const std::string protocol = "application_protocol_definition_required.wr1";
  CHECK(rank(protocol, "#90=APPLICATION_PROTOCOL_DEFINITION('','automotive_design',2001,#1);") ==
        "note");
  CHECK(rank(protocol, "#90=APPLICATION_PROTOCOL_DEFINITION('','pdm_schema',2001,#1);") ==
        "warning");
  CHECK(rank(protocol, "") == "warning");
  CHECK(rank("subtype_mandatory_founded_item.wr1", "") == "note");
  CHECK(rank("subtype_mandatory_founded_item.wr1", "#90=FOUNDED_ITEM();") == "warning");

  const std::string rendering =
      "#90=SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,#55,({}));"
      "#91=SURFACE_STYLE_TRANSPARENT(0.5);#92=SURFACE_STYLE_TRANSPARENT(0.2);";
  const std::string distinct = "surface_style_rendering_with_properties.wr1";
  CHECK(rank(distinct, fmt::format(fmt::runtime(rendering), "#91")) == "note");
  CHECK(rank(distinct, fmt::format(fmt::runtime(rendering), "#91,#92")) == "warning");

  const std::string voided =
      "#90=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#91),#7);#91=BREP_WITH_VOIDS('',#92,(#93));"
      "#92=CLOSED_SHELL('',(#95));#93=ORIENTED_CLOSED_SHELL('',*,#94,.F.);#94=CLOSED_SHELL('',(#96)"
      ");"
      "#95=ADVANCED_FACE('',(#97),#80,.T.);#96={}('',(#97),#80,.T.);#97=FACE_BOUND('',#98,.T.);"
      "#98=VERTEX_LOOP('',#81);#81=VERTEX_POINT('',#27);#80=SPHERICAL_SURFACE('',#26,1.);";
  const std::string advanced = "advanced_brep_shape_representation.wr3";
  CHECK(rank(advanced, fmt::format(fmt::runtime(voided), "ADVANCED_FACE")) == "note");
  CHECK(rank(advanced, fmt::format(fmt::runtime(voided), "FACE_SURFACE")) == "warning");
}

TEST_CASE("The first AP242's flaws in tolerances excuse only what they explain",
          "[severity][shared]") {
  if (testing::skipped_without_shared()) return;
  const auto rank = [](std::string_view rule, std::string_view records) {
    return rank_in(
        testing::validate_text(testing::published_schema("ap242e1"), testing::mount_with(records),
                               {.selection = {.rules = {std::string(rule)}}}),
        rule);
  };
  CHECK(rank("unequally_disposed_geometric_tolerance.wr1", "").starts_with("note"));
  const std::string usage = "item_identified_representation_usage.wr1";
  CHECK(rank(usage, "").starts_with("note"));
  CHECK(rank(usage,
             "#593=ITEM_IDENTIFIED_REPRESENTATION_USAGE('',$,#592,#586,"
             "SET_REPRESENTATION_ITEM((#547)));")
            .starts_with("warning"));
}

TEST_CASE("Each built-in exception has a reason, and a condition that some schema can run",
          "[severity][shared]") {
  for (const SeverityRule& entry : built_in_exceptions()) {
    INFO(entry.rule);
    CHECK(entry.reason.ends_with('.'));
    CHECK((entry.severity != Severity::note || !entry.condition.empty()));
  }
  if (testing::skipped_without_shared()) return;
  for (const SeverityRule& entry : built_in_exceptions()) {
    if (entry.condition.empty()) continue;
    INFO(entry.rule << ", line " << entry.place.line);
    const auto compiles_under = [&](const char* edition) {
      const SchemaPointer schema = testing::published_schema(edition);
      const express::Entity* self = schema->find_entity(entry.rule.substr(0, entry.rule.find('.')));
      if (self == nullptr) self = schema->find_entity("representation");
      try {
        express::compile_expression(*schema, entry.condition, {}, self);
      } catch (const Error&) {
        return false;
      }
      return is_for(entry, schema->name(), entry.rule);
    };
    CHECK(std::ranges::any_of(
        std::array{"ap214e3", "ap242e1", "ap203e1", "ap203e2", "ap210e3", "ap242e4"},
        compiles_under));
  }
}

TEST_CASE("IFC's products are followed as STEP's are", "[severity][shared]") {
  if (testing::skipped_without_shared()) return;
  const auto wall_with = [](std::string_view records) {
    const std::string wall = testing::step_file(
        "#1=IFCWALL('0123456789012345678901',$,'north',$,$,#2,$,$,$);\n#2=IFCLOCALPLACEMENT($,#3);"
        "\n"
        "#3=IFCAXIS2PLACEMENT3D(#4,$,$);\n#4=IFCCARTESIANPOINT((0.,0.,0.));\n",
        "IFC4");
    return testing::validate_text(testing::published_schema("ifc4"),
                                  testing::with_records(wall, records));
  };
  CHECK(wall_with("").is_sound());
  CHECK(rank_in(wall_with("#3=IFCAXIS2PLACEMENT3D(#9,$,$);"), "ifcplacement.location") ==
        "error in north");
  CHECK(rank_in(wall_with("#5=IFCAXIS2PLACEMENT3D(#9,$,$);"), "ifcplacement.location") ==
        "warning");
  CHECK(rank_in(wall_with("#1=IFCWALL($,$,'north',$,$,#2,$,$,$);"), "ifcroot.globalid") ==
        "warning in north");
  CHECK(rank_in(wall_with("#1=IFCFENCE($,$,'north',$,$,#2,$,$,$);"), "ifcfence") == "error");
}

TEST_CASE("A user's severities go first, the most specific before the others", "[severity]") {
  const auto ranks = [](std::string_view own) {
    const Report report = frame_with(
        testing::core_schema(), "#35=DIRECTION('',(0.,0.,0.));#90=DIRECTION('',(0.,0.));", own);
    std::vector<std::string> names;
    for (const Finding& finding : report.findings) {
      if (finding.rule == "direction.wr1") names.emplace_back(name_of(finding.severity));
    }
    return join(names, " ");
  };
  CHECK(ranks("") == "error warning");
  CHECK(ranks("direction: NOTE") == "note note");
  CHECK(ranks("*: note\ndirection.wr1: warning\ndirection.wr1#90: error") == "warning error");
  CHECK(ranks("\xEF\xBB\xBF# ours\r\n  vector direction:\tnote why\r\n    not\r\n  "
              "direction.wr1#35: warning\r\n") == "warning note");
  CHECK(ranks("direction: note\n  if: SIZEOF(direction_ratios) = 2") == "error note");
  CHECK(ranks("direction: note\n  schema: automotive*") == "error warning");
  CHECK(ranks("direction: note\n  text: no such words") == "error warning");
}

TEST_CASE("A flawed file of severities is refused with its line", "[severity]") {
  const auto refusal = [](std::string_view line) -> std::string {
    try {
      frame_with(testing::core_schema(), "#90=DIRECTION('',(0.,0.));",
                 fmt::format("line: note\n{}", line));
    } catch (const Error& error) {
      return fmt::format("{}: {}", error.diagnostic().location.line, error.diagnostic().message);
    }
    return "accepted";
  };
  CHECK(refusal("direction note") == "2: expected 'RULE: SEVERITY', but found 'direction note'");
  CHECK(refusal("direction: fatal") == "2: 'fatal' is no severity: choose error, warning or note");
  CHECK(refusal("direction#x: note") == "2: 'direction#x' is neither RULE nor RULE#NUMBER");
  CHECK(refusal("direction #9: note") == "2: '#9' is neither RULE nor RULE#NUMBER");
  CHECK(refusal("direction: note\n  if:") == "2: nothing follows 'if:'");
  CHECK(refusal("direction: note\n  if: ratios > 1")
            .starts_with("2: the condition for direction cannot be used"));
}

TEST_CASE("Each rule that real files often break has a sentence of its own", "[severity][shared]") {
  if (testing::skipped_without_shared()) return;
  const Report report{.schema = "any"};
  for (const testing::TsvRow& row :
       testing::read_tsv(testing::shared_path("verdicts/common-findings.tsv"))) {
    INFO(row.at("rule"));
    // Only a rule without one is described by its kind.
    CHECK(describe_fault(report, {row.at("rule"), FindingKind::where}) ==
          describe_fault(report, {row.at("rule"), FindingKind::global}));
  }
}

}  // namespace
}  // namespace stepdb::rules
