// step_colour, step_property and step_material, read by the stock sqlite3 shell.

#include <fmt/format.h>

#include "product/design.hpp"
#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing::traits {
namespace {

/// The product #N0, its definition #N2, and its shape #N4 of the origin #N6 and `items`.
std::string part(int tens, std::string_view id, std::string_view items) {
  return fmt::format(R"(#{0}0=PRODUCT('{1}','{1}',$,(#2));
#{0}1=PRODUCT_DEFINITION_FORMATION('A',$,#{0}0);
#{0}2=PRODUCT_DEFINITION('design',$,#{0}1,#3);
#{0}3=PRODUCT_DEFINITION_SHAPE('',$,#{0}2);
#{0}4=SHAPE_REPRESENTATION('',(#{0}6{2}),#{0}7);
#{0}5=SHAPE_DEFINITION_REPRESENTATION(#{0}3,#{0}4);
#{0}6=AXIS2_PLACEMENT_3D('',#5,$,$);
#{0}7=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4,#8))REPRESENTATION_CONTEXT('',''));
)",
                     tens, id, items);
}

/// The usage #N0, its shape #N1, the relationship #N2 that places it at #N5, and their tie #N4.
std::string use(int tens, std::string_view name, int parent, int child) {
  return fmt::format(R"(#{0}0=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{1}','{1}',$,#{2}2,#{3}2,$);
#{0}1=PRODUCT_DEFINITION_SHAPE('',$,#{0}0);
#{0}2=(REPRESENTATION_RELATIONSHIP('','',#{3}4,#{2}4)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{0}3)SHAPE_REPRESENTATION_RELATIONSHIP());
#{0}3=ITEM_DEFINED_TRANSFORMATION('','',#{3}6,#{0}5);
#{0}4=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{0}2,#{0}1);
#{0}5=AXIS2_PLACEMENT_3D('',#5,$,$);
)",
                     tens, name, parent, child);
}

/// The assignment #N0 of a colour to surfaces, with the usage #N1 and the side #N2.
std::string paint(int tens, std::string_view colour) {
  return fmt::format(R"(#{0}0=PRESENTATION_STYLE_ASSIGNMENT((#{0}1));
#{0}1=SURFACE_STYLE_USAGE(.BOTH.,#{0}2);
#{0}2=SURFACE_SIDE_STYLE('',(#{0}3));
#{0}3=SURFACE_STYLE_FILL_AREA(#{0}4);
#{0}4=FILL_AREA_STYLE('',(#{0}5));
#{0}5=FILL_AREA_STYLE_COLOUR('',#{0}6);
#{0}6=DRAUGHTING_PRE_DEFINED_COLOUR('{1}');
)",
                     tens, colour);
}

/// A cart has two axles, and each axle two wheels. A wheel is the solid #20 with the face
/// #22, the edge #26 and the aspect #30.
std::string cart() {
  return R"(#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#5=CARTESIAN_POINT('',(0.,0.,0.));
#6=REPRESENTATION_CONTEXT('','');
#7=DERIVED_UNIT((#9,#10));
#8=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));
#9=DERIVED_UNIT_ELEMENT(#8,1.);
#10=DERIVED_UNIT_ELEMENT(#4,-3.);
#20=MANIFOLD_SOLID_BREP('',#21);
#21=CLOSED_SHELL('',(#22));
#22=ADVANCED_FACE('',(#23),#29,.T.);
#23=FACE_BOUND('',#24,.T.);
#24=EDGE_LOOP('',(#25));
#25=ORIENTED_EDGE('',*,*,#26,.T.);
#26=EDGE_CURVE('',#27,#27,#28,.T.);
#27=VERTEX_POINT('',#5);
#28=CIRCLE('',#126,1.);
#29=PLANE('',#126);
#30=SHAPE_ASPECT('rim',$,#123,.T.);
#230=PRESENTATION_STYLE_ASSIGNMENT((#231));
#231=CURVE_STYLE('',$,$,#232);
#232=DRAUGHTING_PRE_DEFINED_COLOUR('black');
)" + part(10, "cart", "") +
         part(11, "axle", "") + part(12, "wheel", ",#20") + use(13, "front", 10, 11) +
         use(14, "rear", 10, 11) + use(15, "left", 11, 12) + use(16, "right", 11, 12) +
         paint(20, "red") + paint(21, "green") + paint(22, "blue");
}

/// A property #N0 of `subject`, with the item #N3.
std::string property(int tens, std::string_view names, std::string_view subject,
                     std::string_view representation, std::string_view item) {
  return fmt::format(R"(#{0}0=PROPERTY_DEFINITION({1},{2});
#{0}1=PROPERTY_DEFINITION_REPRESENTATION(#{0}0,#{0}2);
#{0}2=REPRESENTATION('{3}',(#{0}3),#6);
#{0}3={4};
)",
                     tens, names, subject, representation, item);
}

std::string text_item(std::string_view name, std::string_view text) {
  return fmt::format("DESCRIPTIVE_REPRESENTATION_ITEM('{}','{}')", name, text);
}

std::string material(int tens, std::string_view subject, std::string_view name) {
  return property(tens, "'material property','material name'", subject, "material name",
                  text_item(name, ""));
}

std::string density(int tens, std::string_view subject, std::string_view value = "0.008") {
  return property(
      tens, "'material property','density'", subject, "density",
      fmt::format("MEASURE_REPRESENTATION_ITEM('density measure',POSITIVE_RATIO_MEASURE({}),#7)",
                  value));
}

struct Variant {
  std::string what;
  std::string records;  ///< They replace or join the cart's.
  std::string rows;
};

/// Each row has its part, the names of the uses that it is confined to, and `columns`.
void check_variants(std::string_view view, std::string_view columns,
                    const std::vector<Variant>& variants, const std::string& schema = "") {
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  std::vector<std::string> import = {"import", database};
  if (!schema.empty()) import.push_back("--schema=" + schema);
  for (std::size_t i = 0; i < variants.size(); ++i) {
    import.push_back(folder.write(fmt::format("{:02}.stp", i),
                                  with_records(step_file(cart()), variants[i].records)));
  }
  stepdb_output(import);
  stepdb_output({"verify", database});
  for (std::size_t i = 0; i < variants.size(); ++i) {
    INFO(variants[i].what);
    const std::string sql = fmt::format(
        "SELECT (SELECT id FROM step_part WHERE _id = t.part),"
        " (SELECT group_concat(occurrence_name, '/')"
        "  FROM json_each(coalesce(t.occurrence_path, json_array(t.occurrence))) each"
        "  CROSS JOIN step_assembly a ON a._id = each.value), {} FROM {} t"
        " WHERE _model = (SELECT id FROM step_model WHERE name = '{:02}') ORDER BY 1, 2, 3",
        columns, view, i);
    CHECK_THAT(sqlite_output(database, sql), Equals(variants[i].rows));
  }
}

const std::string red_wheel = "#300=STYLED_ITEM('',(#200),#20);";

TEST_CASE("A colour that is overridden is not shown", "[traits]") {
  check_variants(
      "step_colour", "name",
      {{"once", red_wheel + "#301=OVER_RIDING_STYLED_ITEM('',(#210),#20,#300);", "wheel||green"},
       {"in a chain",
        red_wheel + "#301=OVER_RIDING_STYLED_ITEM('',(#220),#20,#302);"
                    "#302=OVER_RIDING_STYLED_ITEM('',(#210),#20,#300);",
        "wheel||blue"},
       {"through one with no colour",
        red_wheel + "#301=OVER_RIDING_STYLED_ITEM('',(),#20,#300);"
                    "#302=OVER_RIDING_STYLED_ITEM('',(#210),#20,#301);",
        "wheel||green"},
       {"only on one face", red_wheel + "#301=OVER_RIDING_STYLED_ITEM('',(#210),#22,#300);",
        "wheel||green\nwheel||red"},
       {"a face's, by its solid",
        "#300=STYLED_ITEM('',(#200),#22); #301=OVER_RIDING_STYLED_ITEM('',(#210),#20,#300);",
        "wheel||green"},
       {"only for curves", red_wheel + "#301=OVER_RIDING_STYLED_ITEM('',(#230),#20,#300);",
        "wheel||black\nwheel||red"},
       {"in a circle",
        "#300=OVER_RIDING_STYLED_ITEM('',(#200),#20,#301);"
        "#301=OVER_RIDING_STYLED_ITEM('',(#210),#20,#300);",
        "wheel||green\nwheel||red"},
       {"by itself", "#300=OVER_RIDING_STYLED_ITEM('',(#200),#20,#300);", "wheel||red"},
       {"by what dangles", "#300=OVER_RIDING_STYLED_ITEM('',(#200),#20,#999);", "wheel||red"}});
}

TEST_CASE("A colour may hold for one use, or in one context", "[traits]") {
  const auto green_in = [](std::string_view contexts) {
    return fmt::format("{}#301=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#210),#20,#300,({}));",
                       red_wheel, contexts);
  };
  const std::string left = "wheel||red|\nwheel|left|green|";
  const std::string rear_left = "wheel||red|\nwheel|rear/left|green|";
  const std::string by_context =
      "#300=STYLED_ITEM('',(#200,#301),#20); #301=PRESENTATION_STYLE_BY_CONTEXT((#211),#302);"
      "#302=SHAPE_REPRESENTATION('',(#126),#127); #303=SHAPE_DEFINITION_REPRESENTATION(#304,#302);";
  const std::string mapped =
      "#310=REPRESENTATION_MAP(#126,#124); #311=MAPPED_ITEM('spare',#310,#106);"
      "#104=SHAPE_REPRESENTATION('',(#106,#311),#107);";
  check_variants(
      "step_colour", "name, (SELECT _no FROM step_instance WHERE _id = context)",
      {{"by a relationship", green_in("#152"), left},
       {"by its tie to the usage", green_in("#154"), left},
       {"on a path", green_in("#142,#152"), rear_left},
       {"on a path from below", green_in("#152,#142"), rear_left},
       {"for a use of the assembly above", green_in("#142"), "wheel||red|\nwheel|rear|green|"},
       {"by a picture's mapped item",
        green_in("#311") + "#310=REPRESENTATION_MAP(#126,#124); #311=MAPPED_ITEM('',#310,#155);",
        left},
       {"by a mapped item that is a use", green_in("#311") + mapped,
        "wheel||red|\nwheel|spare|green|"},
       {"as the style of a mapped item", mapped + "#300=STYLED_ITEM('',(#200),#311);",
        "wheel|spare|red|"},
       {"by the shape of a usage", by_context + "#304=PRODUCT_DEFINITION_SHAPE('',$,#150);", left},
       {"by the shape of a higher usage",
        by_context + "#304=PRODUCT_DEFINITION_SHAPE('',$,#305);"
                     "#305=SPECIFIED_HIGHER_USAGE_OCCURRENCE('','',$,#102,#122,$,#140,#150);",
        rear_left},
       {"overridden again for that use",
        green_in("#152") +
            "#302=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#220),#20,#301,(#154));",
        "wheel||red|\nwheel|left|blue|"},
       {"and for another use",
        green_in("#152") +
            "#302=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#220),#20,#301,(#162));",
        left + "\nwheel|right|blue|"},
       {"in the part's own shape", green_in("#124"), "wheel||green|"},
       {"in a saved view", green_in("#310") + "#310=DRAUGHTING_MODEL('',(#301),#127);",
        "wheel||green|310\nwheel||red|"},
       {"in a context that dangles", green_in("#999"), "wheel||green|301\nwheel||red|"}});
}

TEST_CASE("A colour belongs to the part whose item it is on", "[traits]") {
  const std::string on_310 = "#300=STYLED_ITEM('',(#200),#310);";
  const std::string curve =
      on_310 + "#310=POLYLINE('',(#5,#5)); #311=GEOMETRIC_CURVE_SET('',(#310));";
  std::vector<Variant> variants = {
      {"in a related representation",
       curve + "#312=SHAPE_REPRESENTATION('',(#311),#6);"
               "#313=SHAPE_REPRESENTATION_RELATIONSHIP('','',#312,#124);"},
      {"in construction geometry",
       curve + "#312=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#311),#6);"
               "#313=CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP('','',#124,#312);"},
      {"in a mapped piece",
       curve + "#312=SHAPE_REPRESENTATION('',(#311,#126),#127); #313=REPRESENTATION_MAP(#126,#312);"
               "#314=MAPPED_ITEM('',#313,#126); #124=SHAPE_REPRESENTATION('',(#20,#314),#127);"},
      {"in an aspect's shape",
       curve + "#312=SHAPE_REPRESENTATION('',(#311),#6); #313=PROPERTY_DEFINITION('',$,#30);"
               "#314=SHAPE_DEFINITION_REPRESENTATION(#313,#312);"},
      {"in an annotation", curve + "#312=DRAUGHTING_MODEL('',(#300),#6);"
                                   "#313=DRAUGHTING_MODEL_ITEM_ASSOCIATION('',$,#30,#312,#300);"},
      {"in a picture of the same space", curve + "#312=DRAUGHTING_MODEL('',(#300),#127);"},
      {"in a tessellation",
       on_310 + "#310=TRIANGULATED_FACE('',#311,1,(),$,(),((1,1,1)));"
                "#311=COORDINATES_LIST('',1,((0.,0.,0.))); #312=TESSELLATED_SOLID('',(#310),$);"
                "#124=SHAPE_REPRESENTATION('',(#126,#312),#127);"},
      {"within an unknown entity",
       curve + "#311=STRANGE_SOLID('',#310); #124=SHAPE_REPRESENTATION('',(#126,#311),#127);"},
      {"that the assembly lists too",
       red_wheel + "#114=SHAPE_REPRESENTATION('',(#116,#20),#117);"}};
  for (const int item : {20, 21, 22, 26, 27, 28, 29, 124}) {
    variants.push_back(
        {fmt::format("#{}", item), fmt::format("#300=STYLED_ITEM('',(#200),#{});", item)});
  }
  for (Variant& each : variants) each.rows = "wheel||red";
  variants.push_back(
      {"that two parts share", red_wheel + part(17, "twin", ",#20"), "twin||red\nwheel||red"});
  variants.push_back({"that nothing uses", curve, "||red"});
  check_variants("step_colour", "name", variants);
}

TEST_CASE("A shape that too many parts share is named", "[traits]") {
  const int parts = GENERATE(256, 257);
  const Scratch folder;
  Design design;
  const std::string shape = design.representation(design.ball(1));
  for (int i = 0; i < parts; ++i) design.state(design.part(std::to_string(i)), shape);
  const std::string database = design.import_into(folder, "m");
  CHECK(sqlite_output(database, "SELECT code FROM step_unresolved") ==
        (parts == 257 ? "unresolved-owner" : ""));
  CHECK_THAT(run_stepdb({"bom", database, "m"}).err, Equals(""));
}

TEST_CASE("A side's transparency goes with its colour", "[traits]") {
  const std::string glass = red_wheel +
                            "#202=SURFACE_SIDE_STYLE('',(#310,#203));"
                            "#311=SURFACE_STYLE_TRANSPARENT(0.75); #312=COLOUR();";
  const auto rendered = [&](std::string_view colour, std::string_view more = "") {
    return fmt::format(
        "{}#310=SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{},(#311{}));", glass,
        colour, more);
  };
  check_variants(
      "step_colour", "hex, transparency",
      {{"none stated", red_wheel, "wheel||#ff0000|"},
       {"with the same colour", rendered("#206"), "wheel||#ff0000|0.75"},
       {"with no colour of its own", rendered("#312"), "wheel||#ff0000|0.75"},
       {"with a highlight",
        rendered("#206", ",#313") +
            "#313=SURFACE_STYLE_REFLECTANCE_AMBIENT_DIFFUSE_SPECULAR(1.,1.,1.,1.,#226);",
        "wheel||#ff0000|0.75"},
       {"beside a curve's colour", rendered("#206") + "#300=STYLED_ITEM('',(#200,#230),#20);",
        "wheel||#000000|\nwheel||#ff0000|0.75"}});
}

TEST_CASE("A property belongs to the part or the use that its subject does", "[traits]") {
  const auto of = [](std::string_view subject, const std::string& more = "") {
    return property(30, "'finish',$", subject, "", text_item("finish", "matt")) + more;
  };
  const auto of_310 = [&](const std::string& record) { return of("#310", "#310=" + record + ';'); };
  const std::string wheel = "wheel||matt";
  const std::string left = "wheel|left|matt";
  check_variants(
      "step_property", "value",
      {{"a product", of("#120"), wheel},
       {"a version", of("#121"), wheel},
       {"a definition", of("#122"), wheel},
       {"a shape", of("#123"), wheel},
       {"an aspect", of("#30"), wheel},
       {"a face", of("#22"), wheel},
       {"a size", of_310("DIMENSIONAL_SIZE(#30,'diameter')"), wheel},
       {"a distance", of_310("DIMENSIONAL_LOCATION('',$,#30,#30)"), wheel},
       {"a tolerance", of_310("FLATNESS_TOLERANCE('',$,$,#30)"), wheel},
       {"an item", of_310("CHARACTERIZED_ITEM_WITHIN_REPRESENTATION('',$,#22,#124)"), wheel},
       {"a category", of_310("PRODUCT_RELATED_PRODUCT_CATEGORY('',$,(#120))"), wheel},
       {"an unknown aspect", of_310("STRANGE_FEATURE('',#6,#123)"), wheel},
       {"a usage", of("#150"), left},
       {"a usage's shape", of("#151"), left},
       {"an aspect of that", of_310("SHAPE_ASPECT('',$,#151,.T.)"), left},
       {"a higher usage",
        of_310("SPECIFIED_HIGHER_USAGE_OCCURRENCE('','',$,#102,#122,$,#130,#150)"),
        "wheel|front/left|matt"},
       {"a promise", of_310("PROMISSORY_USAGE_OCCURRENCE('','',$,#102,#122,$)"), wheel},
       {"an occurrence of AP242",
        of_310("PRODUCT_DEFINITION_OCCURRENCE('1',$,$,#122,$)") +
            "#150=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','left',$,#112,#310,$);",
        left},
       {"an occurrence of AP214",
        of_310("PRODUCT_DEFINITION('1',$,#121,#3)") +
            "#311=PRODUCT_DEFINITION_OCCURRENCE_RELATIONSHIP('',$,#310,#150);",
        left},
       {"no part", of_310("CHARACTERIZED_OBJECT('',$)"), "||matt"},
       {"itself", of("#300"), "||matt"}});
}

TEST_CASE("A property keeps a material's name", "[traits]") {
  const auto named = [](std::string_view representation, std::string_view name,
                        std::string_view text) {
    return property(30, "'material property','material name'", "#122", representation,
                    text_item(name, text));
  };
  const std::string row = "wheel||material name|1.4301";
  check_variants("step_property", "name, value",
                 {{"alone", named("material name", "1.4301", ""), row},
                  {"with a description", named("material name", "1.4301", "cold rolled"), row},
                  {"in a nameless representation", named("", "1.4301", ""), row},
                  {"as a value", named("material name", "material", "1.4301"), row}});
}

constexpr std::string_view material_columns = "name, description, density, density_unit";

std::vector<Variant> analysis_variants() {
  return {
      {"AP209",
       "#300=ELEMENT_MATERIAL('MAT1','steel',(#301));"
       "#301=FEA_MATERIAL_PROPERTY_REPRESENTATION(#302,#304,$);"
       "#302=MATERIAL_PROPERTY('MAT1.1',$,#303); #303=CHARACTERIZED_OBJECT('',$);"
       "#304=REPRESENTATION('',(#305),#127); #305=FEA_MASS_DENSITY('',0.008);"
       "#306=VOLUME_3D_ELEMENT_REPRESENTATION('1',(#126),#127,(),#307,$,#300);"
       "#307=FEA_MODEL_3D('',(#126),#6,'',(''),'');"
       "#308=STRUCTURAL_RESPONSE_PROPERTY_DEFINITION_REPRESENTATION(#309,#307);"
       "#309=STRUCTURAL_RESPONSE_PROPERTY('',$,#310); #310=FEA_MODEL_DEFINITION('',$,#123,.U.);",
       "wheel||MAT1|steel|0.008|gram millimetre^-3"}};
}

TEST_CASE("A material is found in each form that files give it", "[traits]") {
  const std::string steel = "wheel||steel|||";
  const std::string dense_steel = "wheel||steel||0.008|gram millimetre^-3";
  const auto attribute = [](int tens, std::string_view name, std::string_view value) {
    return property(tens, fmt::format("'{}','user defined attribute'", name), "#122", "",
                    text_item(name, value));
  };
  const std::string designated = "#390=MATERIAL_DESIGNATION('steel',(#122));";
  const std::string from_stock =
      "#380=PRODUCT('S235','mild steel',$,(#2)); #381=PRODUCT_DEFINITION_FORMATION('',$,#380);"
      "#382=PRODUCT_DEFINITION('',$,#381,#3);"
      "#383=MAKE_FROM_USAGE_OPTION('','',$,#122,#382,1,'',$);";
  const std::string from_casting =
      part(17, "casting", ",#178") +
      "#178=MANIFOLD_SOLID_BREP('',#21); #383=MAKE_FROM_USAGE_OPTION('','',$,#122,#172,1,'',$);";
  check_variants(
      "step_material", material_columns,
      {{"as the CAx-IF recommends", material(30, "#122", "steel") + density(31, "#123"),
        dense_steel},
       {"with a description",
        material(30, "#122", "") + "#303=" + text_item("1.4301", "cold rolled") + ';',
        "wheel||1.4301|cold rolled||"},
       {"in one representation",
        material(30, "#122", "steel") + density(31, "#122") +
            "#302=REPRESENTATION('',(#313,#303),#6); #311=COLOUR();",
        dense_steel},
       {"a density alone", density(31, "#122"), "wheel||||0.008|gram millimetre^-3"},
       {"a density for the solid", material(30, "#122", "steel") + density(31, "#30"), dense_steel},
       {"for one use", material(30, "#122", "steel") + material(31, "#150", "brass"),
        steel + "\nwheel|left|brass|||"},
       {"for each of two solids",
        "#31=SHAPE_ASPECT('tyre',$,#123,.T.);" + material(30, "#30", "steel") +
            material(31, "#31", "rubber") + density(32, "#31", "0.001") + density(33, "#30"),
        "wheel||rubber||0.001|gram millimetre^-3\n" + dense_steel},
       {"as users' attributes",
        attribute(30, "PTC_MATERIAL_NAME", "steel") + attribute(31, "Dichte", "7,85 g/cm3"),
        "wheel||steel||7.85|g/cm3"},
       {"with a density that could be read two ways",
        attribute(30, "Material", "steel") + attribute(31, "Density", "7,850"), steel},
       {"not in other attributes",
        attribute(30, "MaterialMissingAssignments", "TRUE") + attribute(31, "Material", " ") +
            attribute(32, "current density", "3") +
            property(33, "'material property','hardness'", "#122", "", text_item("HRC", "60")),
        ""},
       {"by a general property",
        property(30, "'',$", "#122", "", text_item("", "steel")) +
            "#310=GENERAL_PROPERTY('','Werkstoff',$);"
            "#311=GENERAL_PROPERTY_ASSOCIATION('',$,#310,#300);",
        steel},
       {"as a material property with only a name",
        property(30, "'material property',''", "#122", "", text_item("steel", "")), steel},
       {"in a bare property", "#300=PROPERTY_DEFINITION('material','steel',#123);", steel},
       {"designated", designated + density(31, "#122"), dense_steel},
       {"designated for two", "#390=MATERIAL_DESIGNATION('steel',(#112,#30));",
        "axle||steel|||\n" + steel},
       {"designated by a subtype", "#390=COMPOSITE_MATERIAL_DESIGNATION('steel',(#122));", steel},
       {"designated for nothing", "#390=MATERIAL_DESIGNATION('steel',());", "||steel|||"},
       {"characterized",
        designated + density(31, "#391") +
            "#391=CHARACTERIZED_OBJECT('',$); #311=MATERIAL_PROPERTY_REPRESENTATION(#310,#312,$);"
            "#392=MATERIAL_DESIGNATION_CHARACTERIZATION('','',#390,#311);",
        dense_steel},
       {"with a density of the designation", designated + density(31, "#390"), dense_steel},
       {"stated twice",
        material(30, "#123", "steel") + attribute(31, "Material", "Steel") + designated +
            density(32, "#122"),
        dense_steel},
       {"as a product", from_stock + density(31, "#382"),
        "wheel||mild steel|S235|0.008|gram millimetre^-3"},
       {"as a product that names it", from_stock + material(30, "#382", "steel"), steel},
       {"as that of a casting", from_casting + material(30, "#172", "steel"),
        "casting||steel|||\n" + steel},
       {"as that of a component with no shape",
        from_stock + material(30, "#382", "steel") +
            "#384=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#102,#382,$);",
        "S235||steel|||\n" + steel},
       {"not as the casting itself", from_casting, ""},
       {"where parts are made from each other",
        from_casting + material(30, "#172", "steel") +
            "#384=MAKE_FROM_USAGE_OPTION('','',$,#172,#122,1,'',$);",
        "casting||steel|||\n" + steel},
       {"as a specification",
        "#300=DOCUMENT('AMS 4928','','titanium bar',#301);"
        "#301=DOCUMENT_TYPE('material_specification');"
        "#302=CC_DESIGN_SPECIFICATION_REFERENCE(#300,'',(#122));",
        "wheel||AMS 4928|titanium bar||"}});
  check_variants("step_material", material_columns, analysis_variants());
}

TEST_CASE("An analysis model's material is found under AP209 too", "[traits][shared]") {
  if (skipped_without_shared()) return;
  check_variants("step_material", material_columns, analysis_variants(),
                 shared_path("schemas/long/ap209e2.exp"));
}

TEST_CASE("Asked for one model, the views read no other", "[traits]") {
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  stepdb_output({"import", database, source_path("samples")});
  for (const char* view : {"step_colour", "step_property", "step_material"}) {
    const std::string plan = sqlite_output(
        database, fmt::format("EXPLAIN QUERY PLAN SELECT * FROM {} WHERE _model = 1", view));
    CAPTURE(view, plan);
    CHECK(contains(plan, "PRIMARY KEY (_model=?)"));
    CHECK_FALSE(contains(plan, "MATERIALIZE"));
  }
}

TEST_CASE("Real files give their materials, and their colours a part", "[traits][shared]") {
  if (skipped_without_shared()) return;
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  stepdb_output({"import", database, shared_path("models/dm1-id-214.stp"),
                 shared_path("models/io1-cm-214.stp"),
                 shared_path("models/nist_ftc_11_asme1_ap242-e1.stp")});
  CHECK_THAT(sqlite_output(database,
                           "SELECT p.id, m.name, m.description, round(density, 3), density_unit"
                           " FROM step_material m JOIN step_part p ON p._id = m.part"
                           " WHERE p.id = 'bolt'"),
             Equals("bolt|Greek Ascoloy|AMS 5613|0.285|pound inch^-3"));
  CHECK_THAT(sqlite_output(database, "SELECT count(*) > 0, sum(part IS NULL) FROM step_colour"),
             Equals("1|0"));
}

}  // namespace
}  // namespace stepdb::testing::traits
