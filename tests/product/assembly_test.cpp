// tree and bom, and the view step_bom, which must agree with bom.

#include <algorithm>
#include <random>

#include "base/text.hpp"
#include "product/design.hpp"
#include "store/quoting.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

/// "id:quantity" for each line of the bill of materials.
std::string bom_by_command(const std::string& database, const std::string& model) {
  const std::string json = stepdb_output({"bom", database, model, "--format", "json"});
  return sqlite_output(":memory:",
                       "SELECT group_concat(json_extract(value, '$.product_id') || ':' ||"
                       " coalesce(json_extract(value, '$.quantity'), '?'), ' ') FROM json_each('" +
                           json + "')");
}

std::string bom_by_view(const std::string& database, const std::string& model) {
  return sqlite_output(database,
                       "SELECT group_concat(product_id || ':' || coalesce(quantity, '?'), ' ') FROM"
                       " (SELECT b.* FROM step_bom b JOIN step_model m ON m.id = _model"
                       "  WHERE m.name = '" +
                           model + "' ORDER BY product_id)");
}

void check_bom(const std::string& database, const std::string& model, const std::string& lines) {
  CHECK(bom_by_command(database, model) == lines);
  CHECK(bom_by_view(database, model) == lines);
}

TEST_CASE("A tree shows what each parent holds, and a bill what the top holds", "[product]") {
  const Scratch folder;
  const std::string database = Design()
                                   .use("cart", "axle", 2)
                                   .use("axle", "wheel", 2)
                                   .use("axle", "bolt", 3)
                                   .use("cart", "bolt")
                                   .import_into(folder, "cart");
  CHECK(stepdb_output({"tree", database, "cart"}) ==
        "cart\n├─ 2 × axle\n│  ├─ 2 × wheel\n│  └─ 3 × bolt\n└─ 1 × bolt\n");
  CHECK(stepdb_output({"tree", database, "cart", "--depth", "1"}) ==
        "cart\n├─ 2 × axle [2 components]\n└─ 1 × bolt\n");
  CHECK(contains(stepdb_output({"tree", database, "cart", "--format", "csv"}),
                 "2,bolt,bolt,3,A,cart@1,"));
  check_bom(database, "cart", "bolt:7 wheel:4");
}

TEST_CASE("A lone part is its own bill, and a model without products has none", "[product]") {
  const Scratch folder;
  Design lone;
  lone.part("pin");
  const std::string database = lone.import_into(folder, "pin");
  Design().import_into(folder, "empty");
  check_bom(database, "pin", "pin:1");
  check_bom(database, "empty", "");
  CHECK(contains(run_stepdb({"tree", database, "empty"}).err, "[no-products]"));
}

TEST_CASE("A quantified usage counts as its quantity, and a promise not at all", "[product]") {
  const Scratch folder;
  Design design;
  const std::string box = design.use("crate", "box", 2).part("box");
  const std::string unit = design.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))");
  for (const auto& [id, amount] : {std::pair{"rivet", "COUNT_MEASURE(12.)"},
                                   {"tape", "LENGTH_MEASURE(0.75)"},
                                   {"glue", "DESCRIPTIVE_MEASURE('as needed')"}}) {
    const std::string measure = design.add(fmt::format("MEASURE_WITH_UNIT({},{})", amount, unit));
    design.add(
        fmt::format("(ASSEMBLY_COMPONENT_USAGE($)NEXT_ASSEMBLY_USAGE_OCCURRENCE()"
                    "PRODUCT_DEFINITION_RELATIONSHIP('1','',$,{},{})PRODUCT_DEFINITION_USAGE()"
                    "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE({}))",
                    box, design.part(id), measure));
  }
  design.add(fmt::format("PROMISSORY_USAGE_OCCURRENCE('2','',$,{},{},$)", design.part("crate"),
                         design.part("rivet")));
  check_bom(design.import_into(folder, "crate"), "crate", "glue:? rivet:24 tape:1.5");
}

TEST_CASE("Forty levels that each use the next twice are not walked path by path", "[product]") {
  const Scratch folder;
  Design twice;
  Design diamonds;
  for (int level = 0; level < 40; ++level) {
    const std::string upper = fmt::format("level{}", level);
    const std::string lower = fmt::format("level{}", level + 1);
    twice.use(upper, lower, 2);
    for (const char* side : {"left", "right"})
      diamonds.use(upper, upper + side).use(upper + side, lower);
  }
  const std::string database = twice.import_into(folder, "twice");
  diamonds.import_into(folder, "diamonds");
  for (const char* model : {"twice", "diamonds"}) {
    check_bom(database, model, "level40:1099511627776");
    const std::string tree = stepdb_output({"tree", database, model});
    CHECK(std::count(tree.begin(), tree.end(), '\n') < 200);
    CHECK(contains(tree, "level40"));
  }
  CHECK(contains(run_stepdb({"occurrences", database, "twice"}).err, "ask for fewer levels"));
  // A question about one model must not walk the others.
  Design().use("cart", "wheel").import_into(folder, "cart");
  const std::string count = "SELECT count(*) FROM step_occurrence";
  CHECK(sqlite_output(database, count + " WHERE _model = 3") == "2");
  CHECK(stepdb_output({"query", database, count, "--model", "cart", "--format", "csv"})
            .ends_with("\n2\n"));
}

TEST_CASE("A very deep assembly needs no deep stack", "[product][slow]") {
  const Scratch folder;
  Design design;
  for (int level = 0; level < 20'000; ++level)
    design.use(fmt::format("p{}", level), fmt::format("p{}", level + 1));
  const std::string database = design.import_into(folder, "deep");
  check_bom(database, "deep", "p20000:1");
  CHECK(stepdb_output({"tree", database, "deep"}).ends_with("level 20000 └─ 1 × p20000\n"));
}

TEST_CASE("An assembly that contains itself is named, and has no totals below it", "[product]") {
  const Scratch folder;
  Design design;
  design.use("a", "b").use("b", "a").use("b", "pin");
  std::string totals = "pin:?";
  SECTION("with no top") {}
  SECTION("below a top") {
    design.use("top", "a").use("top", "lid", 2);
    totals = "lid:2 pin:?";
  }
  const std::string database = design.import_into(folder, "loop");
  for (const char* command : {"tree", "bom", "occurrences"}) {
    const RunResult result = run_stepdb({command, database, "loop"});
    CHECK(result.exit_status == 1);
    CHECK(contains(result.err, "a > b > a [cyclic-assembly]"));
  }
  CHECK(bom_by_view(database, "loop") == totals);
  CHECK(sqlite_output(database, "SELECT count(*) FROM step_occurrence WHERE name = 'pin'") == "1");
  CHECK(contains(stepdb_output({"report", database, "loop"}), "a &gt; b &gt; a"));
}

TEST_CASE("Other files are followed where the repository has them, and named where not",
          "[product]") {
  const Scratch folder;
  const std::string database = Design()
                                   .use("car", "door", 4)
                                   .refer("door", "parts/DOOR.STP")
                                   .use("car", "mat")
                                   .refer("mat", "mat.pdf")
                                   .import_into(folder, "car");
  const RunResult alone = run_stepdb({"bom", database, "car"});
  CHECK(alone.exit_status == 0);
  CHECK(contains(alone.err, "'parts/DOOR.STP', which is not in the repository"));
  CHECK_FALSE(contains(alone.err, "mat.pdf"));
  CHECK(bom_by_command(database, "car") == "door:4 mat:1");

  Design().use("door", "hinge", 2).refer("hinge", "hinge.step").import_into(folder, "door");
  CHECK(contains(stepdb_output({"tree", database, "car"}), "2 × hinge [missing file hinge.step]"));
  Design().use("H-1", "leaf", 2).import_into(folder, "hinge");
  CHECK(bom_by_command(database, "car") == "leaf:16 mat:1");
  CHECK(contains(run_stepdb({"bom", database, "car"}).err, "hinge@1 has no part 'hinge'"));

  // A newer version, which leads back to the first file.
  Design().use("H-1", "car").refer("car", "car.stp").import_into(folder, "hinge");
  CHECK(contains(run_stepdb({"bom", database, "car"}).err, "[cyclic-assembly]"));
}

TEST_CASE("The cases of real exporters' forms get their parts lists", "[product]") {
  const std::string cases = source_path("tests/data/cases/products/");
  std::size_t asked = 0;
  for (const TsvRow& row : read_tsv(cases + "expected.tsv")) {
    if (row.at("question") != "bom") continue;
    CAPTURE(row.at("files"));
    const Scratch folder;
    std::vector<std::string> import = {"import", folder.path("parts.db")};
    for (const std::string_view file : split(row.at("files"), ' '))
      import.push_back(cases + std::string(file));
    stepdb_output(import);
    const RunResult bill = run_stepdb({"bom", import[1], "1", "--format", "json"});
    CHECK_THAT(bill.err, Equals(""));
    CHECK(sqlite_output(":memory:",
                        fmt::format("SELECT json_group_array(json_array(id, quantity)) = json('{}')"
                                    " FROM (SELECT json_extract(value, '$.product_id') AS id,"
                                    " json_extract(value, '$.quantity') AS quantity"
                                    " FROM json_each({}) ORDER BY 1, 2)",
                                    row.at("answer"), store::sql_text(bill.out))) == "1");
    ++asked;
  }
  CHECK(asked == 5);
}

TEST_CASE("Namesakes are one line only if they have one shape, and say how they differ",
          "[product]") {
  const Scratch folder;
  Design design;
  design.use("board", "resistor", 2).use("board", "diode");
  design.usage(design.part("resistor"), design.namesake("SOLID", 1), "body");
  design.usage(design.part("diode"), design.namesake("SOLID", 1), "a copy");
  design.usage(design.part("board"), design.namesake("SOLID", 2), "left");
  design.usage(design.part("board"), design.namesake("SOLID", 2.001), "right");
  const std::string database = design.import_into(folder, "board");
  CHECK(stepdb_output({"bom", database, "board", "--format", "csv"}) ==
        "product_id,name,quantity,version,note\n"
        "SOLID,SOLID,1,A,\"in board, as 'left'\"\n"
        "SOLID,SOLID,1,A,\"in board, as 'right'\"\n"
        "SOLID,SOLID,3,A,\"in diode, resistor\"\n");
  CHECK(sqlite_output(database, "SELECT quantity, note FROM step_bom") ==
        "1|in board, as 'left'\n1|in board, as 'right'\n3|in diode, resistor");
  CHECK(contains(stepdb_output({"tree", database, "board"}), "1 × SOLID [as 'right']"));
  CHECK(contains(stepdb_output({"report", database, "board"}), "in diode, resistor"));
}

TEST_CASE("Copies merge across files, and namesakes do not", "[product]") {
  const Scratch folder;
  for (const auto& [name, radius] : {std::pair("a", 1), {"b", 1}, {"c", 2}}) {
    Design design;
    design.usage(design.part(name), design.namesake("bolt", radius), "1");
    design.import_into(folder, name);
  }
  Design top;
  for (const std::string name : {"a", "b", "c"}) top.use("top", name).refer(name, name + ".stp");
  CHECK(bom_by_command(top.import_into(folder, "top"), "top") == "bolt:1 bolt:2");
}

TEST_CASE("A file is found by its path, and then by its part's number", "[product]") {
  const Scratch folder;
  const auto import_unit = [&](const std::string& place, const std::string& id) {
    Design().use(id, "from " + place).import_into(folder, place + "/unit");
  };
  const auto import_top = [&](const std::string& right_id) {
    Design top;
    top.use("top", "L").refer("L", "left\\\\unit.stp");
    return top.use("top", right_id, 2)
        .refer(right_id, "./Right/unit.stp")
        .import_into(folder, "top");
  };
  const auto warnings = [&] { return run_stepdb({"bom", folder.path("parts.db"), "top"}).err; };

  SECTION("the path decides between files with one part number") {
    for (const char* place : {"left", "right", "other"}) import_unit(place, "L");
    Design top;
    top.refer("L", "right/unit.stp").use("top", "L");
    CHECK(bom_by_command(top.import_into(folder, "top"), "top") == "from right:1");
    CHECK_THAT(warnings(), Equals(""));
  }
  SECTION("the end of the path is enough") {
    import_unit("moved/left", "L");
    import_unit("moved/right", "R");
    import_unit("moved/other", "R");
    CHECK(bom_by_command(import_top("R"), "top") == "from moved/left:1 from moved/right:2");
  }
  SECTION("the number decides where the paths say nothing") {
    import_unit("one", "R");
    import_unit("two", "L");
    CHECK(bom_by_command(import_top("R"), "top") == "from one:2 from two:1");
    CHECK_THAT(warnings(), Equals(""));
  }
  SECTION("another folder's file does not stand in for a missing one") {
    import_unit("left", "L");
    CHECK(bom_by_command(import_top("R"), "top") == "R:2 from left:1");
    CHECK(contains(warnings(), "'./Right/unit.stp', which is not in the repository"));
  }
  SECTION("a file may refer to its namesake in another folder") {
    import_unit("sub", "inner");
    Design().use("unit", "inner").refer("inner", "sub/unit.stp").import_into(folder, "unit");
    CHECK(bom_by_command(folder.path("parts.db"), "unit") == "from sub:1");
  }
  SECTION("a newer file from another folder is named, and not taken") {
    import_unit(".", "L");
    import_unit("newer", "L");
    Design top;
    top.refer("L", "unit.stp").use("top", "L");
    CHECK(bom_by_command(top.import_into(folder, "top"), "top") == "from .:1");
    CHECK(contains(warnings(), "the newer unit@2 came from another folder"));
  }
}

TEST_CASE("A child that the REFERENCE section names is a leaf until its file is there",
          "[product]") {
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  const auto import = [&](const std::string& name, const Design& design, const std::string& links) {
    std::string text = design.text();
    text.insert(text.find("DATA;"), links + "ENDSEC;\n");
    stepdb_output({"import", database, folder.write(name, text)});
  };
  Design cart;
  cart.usage(cart.part("cart"), "#900", "front");
  cart.usage(cart.part("cart"), "#901", "back");
  import("cart.stp", cart, "REFERENCE;\n#900=<my%20kit.stp#a1>;#901=<my%20kit.stp#a1>;\n");
  check_bom(database, "cart", "a1:2");
  CHECK(contains(run_stepdb({"bom", database, "cart"}).err, "'my kit.stp', which is not in"));

  Design kit;
  kit.use("kit", "axle").use("axle", "wheel", 2).use("kit", "manual");
  import("my kit.stp", kit, "ANCHOR;\n<a1>=" + kit.part("axle") + ";\n");
  CHECK(bom_by_command(database, "cart") == "wheel:4");
  CHECK(stepdb_output({"export", database, "cart", "--part", "cart", "-o", folder.path("one.stp")})
            .empty());
  stepdb_output({"import", folder.path("one.db"), folder.path("one.stp")});
  check_bom(folder.path("one.db"), "one", "wheel:4");
}

TEST_CASE("A use that cannot be resolved is named, by the commands and in SQL", "[product]") {
  const Scratch folder;
  Design design;
  design.use("top", "pin").usage(design.part("top"), "#999", "lost");
  design.add(fmt::format("NEW_KIND_OF_USAGE('',{},{})", design.part("top"), design.part("pin")));
  const std::string database = design.import_into(folder, "top");
  const std::string told = run_stepdb({"bom", database, "top"}).err;
  CHECK(contains(told, "puts something that is no part into top"));
  CHECK(contains(told, "ties pin to top, but the schema lacks its entity"));
  CHECK(sqlite_output(database, "SELECT count(*), code FROM step_unresolved") ==
        "2|unresolved-part");
}

TEST_CASE("Verification finds a change to the stored structure, and a repair undoes it",
          "[product]") {
  const Scratch folder;
  const std::string database = Design().use("cart", "wheel", 4).import_into(folder, "cart");
  const std::string change =
      GENERATE("UPDATE step_bom_row SET quantity = 5", "DELETE FROM step_assembly_row WHERE n = 3",
               "UPDATE step_assembly_row SET child_n = 99", "UPDATE step_part_row SET _model = 7");
  CAPTURE(change);
  sqlite_output(database, change);
  CHECK(run_stepdb({"verify", database}).exit_status == 1);
  CHECK(run_stepdb({"bom", database, "cart"}).exit_status <= 1);
  run_stepdb({"verify", database, "--repair"});
  CHECK(run_stepdb({"verify", database}).exit_status == 0);
  check_bom(database, "cart", "wheel:4");

  stepdb_output({"seal", database, "cart", "--waive", "*", "--reason", "a test"});
  CHECK_THROWS(sqlite_output(database, change));
}

TEST_CASE("where-used lists each assembly above a part, in every model", "[product]") {
  const Scratch folder;
  Design().use("axle", "wheel", 2).use("axle", "bolt", 3).import_into(folder, "axle");
  Design cart;
  cart.use("cart", "axle", 2).refer("axle", "axle.stp").use("cart", "bolt");
  const std::string database = cart.import_into(folder, "cart");
  const std::string users = stepdb_output({"where-used", database, "bolt", "--format", "csv"});
  CHECK(contains(users, "\naxle@1,axle,axle,A,3,1,bolt,"));
  CHECK(contains(users, "\ncart@1,cart,cart,A,7,1,bolt,"));
  CHECK(contains(stepdb_output({"where-used", database, "wheel", "--format", "csv"}),
                 "\ncart@1,cart,cart,A,4,2,wheel,A,axle@1,"));
  CHECK(stepdb_output({"where-used", database, "cart", "--format", "jsonl"}).empty());
  const RunResult mistyped = run_stepdb({"where-used", database, "whel"});
  CHECK(mistyped.exit_status == 2);
  CHECK(contains(mistyped.err, "did you mean 'wheel'?"));
}

TEST_CASE("An occurrence has its path, and its placement in the root's frame", "[product]") {
  const Scratch folder;
  Design design;
  const std::string pin = design.state(design.part("pin"), design.representation(design.ball(1)));
  const std::string arm = design.state(
      design.part("arm"), design.representation(design.mapped(pin, design.placement(5))));
  const std::string turned = design.mapped(arm, design.placement(100, "0.,1.,0."));
  design.state(design.part("top"),
               design.representation(turned + ',' + design.mapped(arm, design.placement(0))));
  const std::string database = design.use("top", "label").import_into(folder, "top");

  CHECK(sqlite_output(database,
                      "SELECT path, bodies, x, y, xx, xy, json_array_length(occurrences)"
                      " FROM step_occurrence WHERE _model = 1 ORDER BY 1") ==
        "top|0|0.0|0.0|1.0|0.0|0\n"
        "top/arm[1]|0|100.0|0.0|0.0|1.0|1\ntop/arm[1]/pin|1|100.0|5.0|0.0|1.0|2\n"
        "top/arm[2]|0|0.0|0.0|1.0|0.0|1\ntop/arm[2]/pin|1|5.0|0.0|1.0|0.0|2\n"
        "top/use 1|0|||||1");
  const std::string listed = stepdb_output({"occurrences", database, "top", "--format", "jsonl"});
  CHECK(contains(listed, R"("path":"top/arm[1]/pin","product_id":"pin","name":"pin","quantity":1,)"
                         R"("bodies":1,"origin":[100.0,5.0,0.0],"x_axis":[0.0,1.0,0.0])"));
  CHECK(contains(listed, R"("origin":null)"));
  CHECK_FALSE(contains(stepdb_output({"occurrences", database, "top", "--depth", "1"}), "/pin"));
}

TEST_CASE("Totals of random assemblies equal the number of paths", "[product]") {
  constexpr int part_count = 9;
  std::mt19937 random(9);
  const Scratch folder;
  for (int round = 0; round < 5; ++round) {
    Design design;
    std::vector<long> paths(part_count);
    std::string expected;
    for (int parent = 0; parent < part_count; ++parent) {
      design.part(std::to_string(parent));
      paths[parent] = std::max(paths[parent], 1L);
      bool is_leaf = true;
      for (int child = parent + 1; child < part_count; ++child) {
        const int times = static_cast<int>(random() % 9) - 5;
        if (times <= 0) continue;
        design.use(std::to_string(parent), std::to_string(child), times);
        paths[child] += times * paths[parent];
        is_leaf = false;
      }
      if (is_leaf)
        expected += fmt::format("{}{}:{}", expected.empty() ? "" : " ", parent, paths[parent]);
    }
    const std::string name = fmt::format("round{}", round);
    check_bom(design.import_into(folder, name), name, expected);
  }
}

TEST_CASE("Real assemblies have the same parts under their schema and the core",
          "[product][shared]") {
  if (skipped_without_shared()) return;
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  std::vector<std::string> import = {"import", database, shared_path("models/as1-oc-214.stp"),
                                     shared_path("models/s1-c5-214")};
  if (GENERATE(false, true)) import.push_back("--schema=" + shared_path("schemas/long"));
  stepdb_output(import);
  check_bom(database, "as1-oc-214", "bolt:6 l-bracket:2 nut:8 plate:1 rod:1");
  CHECK(bom_by_command(database, "s1-c5-214") ==
        "FOOT_BACK_000:2 FOOT_FRONT_000:2 HEAD_BACK:1 HEAD_FRONT:1 MAINBODY_BACK:1 "
        "MAINBODY_FRONT:1 TAIL_MIDDLE_PART:1 TAIL_TURBINE:2");
}

}  // namespace
}  // namespace stepdb::testing
