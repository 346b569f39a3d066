#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/validating.hpp"

namespace stepdb::testing::informal {
namespace {

/// A camera's image (#20), and a mirrored text (#31) in the same drawing.
constexpr std::string_view drawing = R"(#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);
#2=GEOMETRIC_REPRESENTATION_CONTEXT('','',2);
#3=CARTESIAN_POINT('',(0.,0.,0.));
#4=AXIS2_PLACEMENT_3D('',#3,$,$);
#5=CARTESIAN_POINT('',(0.,0.));
#6=AXIS2_PLACEMENT_2D('',#5,$);
#7=REPRESENTATION('',(#4,#13),#1);
#11=PLANAR_BOX('',4.,2.,#4);
#12=VIEW_VOLUME(.PARALLEL.,#3,0.,5.,.T.,-5.,.F.,.T.,#11);
#13=CAMERA_MODEL_D3('',#4,#12);
#14=CAMERA_USAGE(#13,#7);
#15=PLANAR_BOX('',8.,4.,#16);
#16=AXIS2_PLACEMENT_2D('',#5,#17);
#17=DIRECTION('',(1.,0.));
#20=(CAMERA_IMAGE()CAMERA_IMAGE_3D_WITH_SCALE()GEOMETRIC_REPRESENTATION_ITEM()MAPPED_ITEM(#14,#15)REPRESENTATION_ITEM(''));
#21=REPRESENTATION('',(#20,#37,#33),#2);
#30=DRAUGHTING_PRE_DEFINED_TEXT_FONT('ISO 3098');
#31=TEXT_LITERAL('','A',#6,'baseline left',.RIGHT.,#30);
#32=COLOUR_RGB('',0.,0.,0.);
#33=AXIS2_PLACEMENT_2D('',#5,$);
#34=TEXT_STYLE_FOR_DEFINED_FONT(#32);
#35=TEXT_STYLE_WITH_MIRROR('',#34,#33);
#36=PRESENTATION_STYLE_ASSIGNMENT((#35));
#37=STYLED_ITEM('',(#36),#31);
)";

Report checked(const SchemaPointer& schema, std::string_view edits,
               const std::string& rule = "*.ip1") {
  return validate_text(schema, with_records(step_file(drawing), edits),
                       {.selection = {.rules = {rule}}, .lists_unknown = true});
}

void check_propositions(const SchemaPointer& schema) {
  const std::string turned = "camera_image_3d_with_scale.ip1#20";
  const std::string unfounded = "text_style_with_mirror.ip1#35";
  const std::string without_mirror = "#21=REPRESENTATION('',(#20,#37),#2);";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", ""},
      {"#17=DIRECTION('',(-2.,0.));", ""},
      {"#17=DIRECTION('',(0.,1.));", turned},
      {"#17=DIRECTION('',(1.,0.01));", turned},
      {"#17=DIRECTION('',(1.,1.)); #11=PLANAR_BOX('',4.,2.,#16);", ""},
      // The window keeps its horizontal side, and is tipped about it.
      {"#4=AXIS2_PLACEMENT_3D('',#3,#8,$); #8=DIRECTION('',(0.,1.,1.));", turned},
      {"#15=PLANAR_BOX('',8.,4.,$);", turned + '?'},
      {without_mirror, unfounded},
      {without_mirror + "#40=REPRESENTATION('',(#33),#2);", ""},
      {without_mirror + "#40=REPRESENTATION('',(#33),#1);", unfounded},
      {without_mirror + "#35=TEXT_STYLE_WITH_MIRROR('',#34,#6);", ""},
      {"#40=REPRESENTATION('',(#31),#1);", unfounded},
      {"#21=REPRESENTATION('',(#20),#2);", ""},
  };
  for (const auto& [edits, findings] : cases) {
    INFO(edits);
    CHECK_THAT(summary_of(checked(schema, edits)), Equals(findings));
  }
}

TEST_CASE("Part 46's informal propositions are checked under the core", "[informal]") {
  check_propositions(core_schema());
  CHECK_THAT(summary_of(checked(core_schema(),
                                "#21=REPRESENTATION('',(#20,#37,#40),#2); #40=STRANGER(#33);")),
             Equals("text_style_with_mirror.ip1#35?"));
}

TEST_CASE("Part 46's informal propositions are checked under a protocol", "[informal][shared]") {
  if (skipped_without_shared()) return;
  for (const char* name : {"ap214e3", "ap242e2"}) check_propositions(published_schema(name));
}

TEST_CASE("A broken informal proposition is a warning, and leaves a model valid", "[informal]") {
  const Report report =
      checked(core_schema(), "#17=DIRECTION('',(1.,1.));", "camera_image_3d_with_scale.ip1");
  REQUIRE(report.findings.size() == 1);
  CHECK(report.findings[0].kind == FindingKind::shape);
  CHECK(report.findings[0].severity == Severity::warning);
  CHECK_FALSE(counts_against_validity(report.findings[0]));
  CHECK_THAT(report.findings[0].message, Catch::Matchers::Contains("#15 are turned by 45 degrees"));
}

}  // namespace
}  // namespace stepdb::testing::informal
