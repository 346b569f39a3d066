// An outline must tell the same as the whole model.

#include "structure/outline.hpp"

#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/populations.hpp"

namespace stepdb::testing {
namespace {

structure::Outline outline_of(const mapping::Population& whole) {
  structure::Outliner outliner(whole.types.schema());
  for (const mapping::Instance& instance : whole.instances) outliner.add(instance);
  return std::move(outliner).finish(whole.envelope,
                                    [&](mapping::Index index) { return whole.instances[index]; });
}

void check_outline(const std::string& file) {
  CAPTURE(file);
  const mapping::Population whole = population_of(Input::from_file(file), core_schema());
  const auto facts = [](const structure::Structure& structure) {
    std::vector<std::tuple<mapping::Index, std::size_t, std::optional<space::Transform>>> all;
    for (const structure::Occurrence& each : structure.occurrences)
      all.emplace_back(each.instance, each.child, each.placement);
    for (const structure::Part& part : structure.parts) {
      for (const structure::ShapeItem& body : part.bodies)
        all.emplace_back(body.item, part.instance, body.placement);
    }
    return std::pair(all, structure.problems.size());
  };
  const bool is_the_same =
      facts(outline_of(whole).structure) == facts(structure::structure_of(whole));
  CHECK(is_the_same);
}

TEST_CASE("An outline has the whole model's structure, and few of its points", "[structure]") {
  const std::string trolley = source_path("samples/trolley.step");
  check_outline(trolley);
  const mapping::Population whole = population_of(Input::from_file(trolley), core_schema());
  CHECK(instances_of(outline_of(whole).population, "point").size() * 4 <
        instances_of(whole, "point").size());
}

TEST_CASE("Outlines of real models have their structures", "[structure][shared][slow]") {
  if (skipped_without_shared()) return;
  for (const TsvRow& model : read_tsv(shared_path("models/MANIFEST.tsv"))) {
    if (!model.at("schema").starts_with("ifc"))
      check_outline(shared_path("models/" + model.at("file")));
  }
}

TEST_CASE("A fingerprint is of a shape, and not of how it is written", "[structure]") {
  const auto fingerprint = [](const std::string& records, const std::string& prefix = "MILLI") {
    const std::string text = step_file(R"(
#1=PRODUCT_DEFINITION('',$,$,$);#2=PRODUCT_DEFINITION_SHAPE('',$,#1);
#3=SHAPE_DEFINITION_REPRESENTATION(#2,#4);#4=SHAPE_REPRESENTATION('',(#10),#5);
#5=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#6));
#6=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.)" +
                                       prefix + ".,.METRE.));" + records);
    return outline_of(population_of(Input::from_memory("shape.stp", text), core_schema()))
        .structure.parts.at(0)
        .fingerprint;
  };
  const std::string points = "#11=CARTESIAN_POINT('',(0.,1.));#12=CARTESIAN_POINT('',(2.,3.));";
  const std::string set = "#10=GEOMETRIC_SET('',(#11,#12));";
  CHECK(
      fingerprint(set + points) ==
      fingerprint("#21=CARTESIAN_POINT('b',(2,3.00000000000001));#10=GEOMETRIC_SET('a',(#21,#22));"
                  "#22=CARTESIAN_POINT('',(-1.E-17,1.));"));
  CHECK(fingerprint(set + points) != fingerprint(set + points, "CENTI"));
  CHECK(fingerprint("#10=POLYLINE('',(#11,#12));" + points) !=
        fingerprint("#10=POLYLINE('',(#12,#11));" + points));
  CHECK(fingerprint("#10=GEOMETRIC_SET('',(#10,#11));" + points) !=
        fingerprint("#10=GEOMETRIC_SET('',(#10,#12));" + points));
}

}  // namespace
}  // namespace stepdb::testing
