// export --part. What another system makes of its files is in tools/open_cascade_test.cpp.

#include "product/design.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

/// Exports a part, and imports it into a repository of its own, whose path it returns.
std::string reimported(const Scratch& folder, const std::string& model, const std::string& part) {
  const std::string file = folder.path("part.stp");
  std::string database = folder.path(part + ".db");
  stepdb_output({"export", folder.path("parts.db"), model, "--part", part, "-o", file});
  stepdb_output({"import", database, file});
  CHECK(sqlite_output(database, "SELECT count(*) FROM step_ref WHERE target < 0") == "0");
  return database;
}

TEST_CASE("An exported part has all that describes it, and is as valid as its source",
          "[product][export]") {
  const Scratch folder;
  const std::string source = folder.path("parts.db");
  stepdb_output({"import", source, source_path("samples/trolley.step")});
  const auto [part, parts] = GENERATE(table<std::string, std::string>(
      {{"FL-100", "'FL-100'"}, {"WH-500", "'WH-500'"}, {"TR-001", "SELECT id FROM step_part"}}));
  const std::string database = reimported(folder, "trolley", part);
  for (const char* query :
       {"SELECT id FROM step_part p",
        "SELECT p.id, hex FROM step_colour JOIN step_part p ON p._id = part",
        "SELECT p.id, v.name, value FROM step_property v JOIN step_part p ON p._id = part"}) {
    CAPTURE(part, query);
    CHECK(sqlite_output(database, query + std::string(" ORDER BY 1")) ==
          sqlite_output(source, fmt::format("{} WHERE p.id IN ({}) ORDER BY 1", query, parts)));
  }
  CHECK(run_stepdb({"validate", database, "part"}).exit_status == 0);
}

TEST_CASE("An exported sub-assembly has its components, in their places", "[product][export]") {
  const Scratch folder;
  stepdb_output({"import", folder.path("parts.db"), source_path("samples/trolley.step")});
  const std::string database = reimported(folder, "trolley", "axle set");
  const std::string uses = "SELECT parent_id, child_id, x, y, z, xx FROM step_assembly";
  CHECK(sqlite_output(database, uses) ==
        sqlite_output(folder.path("parts.db"), uses + " WHERE parent_id <> 'TR-001'"));
  CHECK(sqlite_output(database, "SELECT id FROM step_root") == "AS-010");
  CHECK(run_stepdb({"validate", database, "part"}).exit_status == 0);
}

TEST_CASE("What parts share is cut down to the one that is exported", "[product][export]") {
  const Scratch folder;
  Design design;
  const std::string red = design.add("DRAUGHTING_PRE_DEFINED_COLOUR('red')");
  const std::string style = design.add("CURVE_STYLE('',$,$," + red + ')');
  const std::string plain = design.add("PRESENTATION_STYLE_ASSIGNMENT((" + style + "))");
  const std::string top = design.state(design.part("top"), design.representation(design.ball(9)));
  const std::string in_top =
      design.add(fmt::format("PRESENTATION_STYLE_BY_CONTEXT(({}),{})", style, top));
  std::vector<std::string> styled;
  for (const std::string id : {"nut", "bolt"}) {
    const std::string solid = design.ball(1);
    design.use("top", id).state(design.part(id), design.representation(solid));
    styled.push_back(
        design.add(fmt::format("STYLED_ITEM('{}',({},{}),{})", id, plain, in_top, solid)));
    const std::string aspect = design.add(
        fmt::format("SHAPE_ASPECT('{}',$,{},.T.)", id, design.shape_of(design.part(id))));
    design.add(fmt::format("FLATNESS_TOLERANCE('{}',$,$,{})", id, aspect));
  }
  design.add(fmt::format("PRESENTATION_LAYER_ASSIGNMENT('all','',({},{}))", styled[0], styled[1]));
  design.add(fmt::format("PRESENTATION_LAYER_ASSIGNMENT('bolts','',({}))", styled[1]));
  design.import_into(folder, "top");

  const std::string database = reimported(folder, "top", "nut");
  const std::string text = contents_of(folder.path("part.stp"));
  CHECK_FALSE(contains(text, "bolt"));
  CHECK_FALSE(contains(text, "'top'"));
  CHECK(contains(text, "FLATNESS_TOLERANCE('nut'"));
  CHECK(contains(text, "STYLED_ITEM('nut',(" + plain + "),"));
  CHECK(contains(text, "('all','',(" + styled[0] + "))"));
  CHECK(sqlite_output(database, "SELECT count(*) FROM csg_solid") == "1");
}

TEST_CASE("Components in other files are merged in, and missing ones are named",
          "[product][export]") {
  const Scratch folder;
  Design door;
  door.use("door", "hinge", 2).refer("hinge", "hinge.stp").namesake("spare", 1);
  door.import_into(folder, "door");
  Design car;
  car.use("car", "side", 2).use("side", "door", 2).refer("door", "door.stp").use("car", "roof");
  const std::string source = car.import_into(folder, "car");
  CHECK(contains(run_stepdb({"export", source, "car", "--part", "side"}).err, "'hinge.stp'"));
  const std::string database = reimported(folder, "car", "side");
  CHECK(sqlite_output(database, "SELECT product_id, quantity FROM step_bom") == "hinge|4");
  CHECK(sqlite_output(database, "SELECT file FROM step_external_file") == "hinge.stp");
  CHECK(sqlite_output(reimported(folder, "car", "door"), "SELECT id FROM step_part") ==
        "door\nhinge");
}

TEST_CASE("A merged component has one shape, in its place", "[product][export]") {
  const Scratch folder;
  Design hinge;
  hinge.state(hinge.part("hinge"), hinge.representation(hinge.ball(1)));
  hinge.import_into(folder, "hinge");
  Design door;
  const std::string origin = door.placement(0);
  const std::string place = door.placement(7);
  const std::string stub = door.state(door.part("hinge"), door.representation(origin));
  const std::string whole = door.state(door.part("door"), door.representation(place));
  door.place(door.usage(door.part("door"), door.part("hinge"), "upper"),
             door.relationship(stub, whole, door.transformation(origin, place)));
  door.refer("hinge", "hinge.stp").import_into(folder, "door");
  const std::string database = reimported(folder, "door", "door");
  // Some receivers take a part's first representation for all of it, and so would see no solid.
  CHECK(sqlite_output(database, "SELECT count(*) FROM shape_representation") == "2");
  CHECK(sqlite_output(database, "SELECT x FROM step_assembly") == "7.0");
}

TEST_CASE("A part that is unknown, or one of several, is a wrong call", "[product][export]") {
  const Scratch folder;
  Design design;
  const std::string small = design.namesake("SOLID", 1);
  design.namesake("SOLID", 2);
  design.namesake("pin", 3);
  design.namesake("pin", 3);
  const std::string database = design.import_into(folder, "m");
  const auto exported = [&](const std::string& part) {
    return run_stepdb({"export", database, "m", "--part", part});
  };
  CHECK(exported("SOLID").exit_status == 2);
  CHECK(contains(exported("SOLID").err, "name one by its instance: " + small + " of m@1"));
  CHECK(contains(exported(small).out, "SPHERE('',1.,"));
  CHECK(contains(exported("pin").out, "SPHERE('',3.,"));
  CHECK(contains(exported("pim").err, "did you mean 'pin'?"));
}

}  // namespace
}  // namespace stepdb::testing
