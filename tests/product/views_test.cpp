// The ready-made views, read by the stock sqlite3 shell.

#include "product/design.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

struct Answer {
  const char* sql;
  const char* rows;
};

void check_answers(const std::string& database, std::initializer_list<Answer> answers) {
  for (const Answer& answer : answers) {
    CAPTURE(answer.sql);
    CHECK(sqlite_output(database, answer.sql) == answer.rows);
  }
}

/// Every row of every view, in an order and a form that do not depend on the schema.
std::string everything_in_views(const std::string& database) {
  std::string sql;
  for (const char* view : {"part", "root", "assembly", "bom", "property", "colour", "material",
                           "unit", "named_unit", "external_file"}) {
    sql += fmt::format("SELECT '{0}', * FROM step_{0} ORDER BY 2, 3, 4, 5;\n", view);
  }
  return sqlite_output(database, sql);
}

TEST_CASE("The views say what the samples hold", "[product]") {
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  stepdb_output({"import", database, source_path("samples/flange.step"),
                 source_path("samples/trolley.step")});
  check_answers(
      database,
      {{"SELECT m.name FROM step_part p JOIN step_model m ON m.id = p._model"
        " WHERE p.id = 'FL-100' ORDER BY 1",
        "flange\ntrolley"},
       {"SELECT id FROM step_root ORDER BY 1", "FL-100\nTR-001"},
       {"SELECT child_name, count(*) FROM step_assembly WHERE parent_id = 'TR-001' GROUP BY 1",
        "axle set|2\ndeck|1"},
       {"SELECT name, quantity FROM step_bom WHERE _model = 2 ORDER BY 1",
        "axle|2\nbearing block|4\ndeck|1\nflange|4\npin|16\nwheel|4"},
       {"SELECT name, value, unit, is_validation FROM step_property"
        " WHERE _model = 1 AND name <> 'centroid' ORDER BY 1",
        "mass|0.1535|kilogram|0\nmaterial name|aluminium||0\n"
        "surface area|15968.871214438|millimetre^2|1\nvolume|56847.788048113|millimetre^3|1"},
       {"SELECT count(DISTINCT part), unit FROM step_property WHERE name = 'centroid' GROUP BY 2",
        "10|millimetre"},
       {"SELECT DISTINCT p.id, c.name, hex, item_type FROM step_colour c"
        " JOIN step_part p ON p._id = c.part WHERE c._model = 1 ORDER BY 2",
        "FL-100|blue|#2659bf|manifold_solid_brep\nFL-100|orange|#ff8c1a|advanced_face"},
       {"SELECT DISTINCT length_unit, length_factor, angle_unit, angle_factor FROM step_unit",
        "millimetre|0.001|radian|1.0"},
       {"SELECT count FROM step_type_count WHERE type = 'product' ORDER BY _model", "1\n9"},
       {"SELECT count(*) FROM step_external_file", "0"}});
}

TEST_CASE("Conversions are followed to SI units, and end where they go round", "[product]") {
  const Scratch folder;
  const std::string database = Design().import_into(folder, "units", R"(
#10=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));
#11=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#12=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#10);
#13=(CONVERSION_BASED_UNIT('INCH',#12)LENGTH_UNIT()NAMED_UNIT(#11));
#14=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(12.),#13);
#15=(CONVERSION_BASED_UNIT('FOOT',#14)LENGTH_UNIT()NAMED_UNIT(#11));
#16=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.),#17);
#17=(CONVERSION_BASED_UNIT('LOOP',#16)LENGTH_UNIT()NAMED_UNIT(#11));
#18=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#19=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0175),#18);
#20=(CONVERSION_BASED_UNIT('DEGREE',#19)NAMED_UNIT(#11)PLANE_ANGLE_UNIT());
#21=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));
#30=GLOBAL_UNIT_ASSIGNED_CONTEXT('imperial','3D',(#20,#21,#15));
#31=GLOBAL_UNIT_ASSIGNED_CONTEXT('cyclic','3D',(#17));
#32=GLOBAL_UNIT_ASSIGNED_CONTEXT('broken','3D','no list');
)");
  check_answers(
      database,
      {{"SELECT context, length_unit, length_factor, angle_unit, angle_factor FROM step_unit",
        "imperial|foot|0.3048|degree|0.0175\ncyclic|loop|||\nbroken||||"},
       {"SELECT factor FROM step_named_unit WHERE name = 'gram'", "0.001"}});
}

TEST_CASE("Colours are found through any style, and end where shapes go round", "[product]") {
  const Scratch folder;
  const std::string database = Design().import_into(folder, "styles", R"(
#10=DRAUGHTING_PRE_DEFINED_COLOUR('magenta');
#11=CURVE_STYLE('',$,$,#10);
#12=PRESENTATION_STYLE_ASSIGNMENT((#11,#12));
#13=STYLED_ITEM('',(#12),#14);
#14=GEOMETRIC_SET('',(#14));
#15=COLOUR_RGB('unused',0.,0.,0.);
)");
  check_answers(database, {{"SELECT applies_to, name, hex, part FROM step_colour",
                            "curve|magenta|#ff00ff|"}});
}

TEST_CASE("An external file is tied to its part", "[product]") {
  const Scratch folder;
  const std::string database = Design().refer("door", "door.stp").import_into(folder, "car");
  check_answers(database,
                {{"SELECT p.id, file FROM step_external_file f JOIN step_part p ON p._id = f.part",
                  "door|door.stp"}});
}

TEST_CASE("The views are empty under a schema that has none of their entities", "[product]") {
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  stepdb_output({"import", database,
                 folder.write("pets.stp", step_file("#1=PET('Rex');\n", "PETS")), "--schema",
                 folder.write("pets.exp",
                              "SCHEMA pets; ENTITY pet; name : STRING; END_ENTITY; END_SCHEMA;")});
  CHECK(everything_in_views(database).empty());
  check_answers(database, {{"SELECT type, count FROM step_type_count", "pet|1"}});
}

TEST_CASE("Values that share a representation are named by their items", "[product]") {
  const Scratch folder;
  Design design;
  const std::string database = design.import_into(folder, "named",
                                                  R"(
#10=REPRESENTATION_CONTEXT('','');
#11=DESCRIPTIVE_REPRESENTATION_ITEM('volume measure','a');
#12=VALUE_REPRESENTATION_ITEM('first measurement',COUNT_MEASURE(2.));
#13=REPRESENTATION('both',(#11,#12),#10);
#14=PROPERTY_DEFINITION_REPRESENTATION(#15,#13);
#15=PROPERTY_DEFINITION('geometric_validation_property',$,)" +
                                                      design.part("pin") + ");\n");
  check_answers(database, {{"SELECT name, value, is_validation FROM step_property ORDER BY 1",
                            "first measurement|2.0|1\nvolume|a|1"}});
}

TEST_CASE("An assembly may use an occurrence of a part, as in AP242", "[product]") {
  const Scratch folder;
  Design design;
  const std::string occurrence =
      design.add("PRODUCT_DEFINITION_OCCURRENCE('1',$,$," + design.part("wheel") + ",$)");
  design.add(fmt::format("NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','left',$,{},{},$)",
                         design.part("axle"), occurrence));
  design.use("cart", "axle", 2).use("cart", "wheel");
  check_answers(design.import_into(folder, "cart"),
                {{"SELECT child_id FROM step_assembly WHERE occurrence_name = 'left'", "wheel"},
                 {"SELECT id FROM step_root", "cart"},
                 {"SELECT product_id, quantity FROM step_bom", "wheel|3"}});
}

TEST_CASE("The views say the same of real models under their schemas and the core",
          "[product][shared][slow]") {
  if (skipped_without_shared()) return;
  const Scratch folder;
  std::vector<std::string> import = {"import", folder.path("core.db")};
  for (const char* name :
       {"as1-oc-214.stp", "dm1-id-214.stp", "s1-c5-214", "creo_ap203_STP3593.stp",
        "nist_ctc_01_asme1_ap203.stp", "nist_ctc_01_asme1_ap242-e1.stp"}) {
    import.push_back(shared_path("models/") + name);
  }
  stepdb_output(import);
  import[1] = folder.path("published.db");
  import.push_back("--schema=" + shared_path("schemas/long"));
  stepdb_output(import);

  const bool are_same =
      everything_in_views(folder.path("core.db")) == everything_in_views(import[1]);
  CHECK(are_same);
  check_answers(
      import[1],
      {{"SELECT count(*), count(DISTINCT part) FROM step_property WHERE _model = 1", "27|9"},
       {"SELECT DISTINCT unit FROM step_property WHERE name = 'density'", "pound inch^-3"},
       {"SELECT count(*), count(part) FROM step_external_file", "12|12"}});
}

}  // namespace
}  // namespace stepdb::testing
