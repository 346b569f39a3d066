// tree and bom, and the view step_bom, which must agree with bom.

#include <algorithm>
#include <random>

#include "product/design.hpp"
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
  for (const char* command : {"tree", "bom"}) {
    const RunResult result = run_stepdb({command, database, "loop"});
    CHECK(result.exit_status == 1);
    CHECK(contains(result.err, "a > b > a [cyclic-assembly]"));
  }
  CHECK(bom_by_view(database, "loop") == totals);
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
  CHECK(run_stepdb({"bom", database, "car"}).err.empty());

  // A newer version, which leads back to the first file.
  Design().use("H-1", "car").refer("car", "car.stp").import_into(folder, "hinge");
  CHECK(contains(run_stepdb({"bom", database, "car"}).err, "[cyclic-assembly]"));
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
