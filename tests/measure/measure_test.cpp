#include <algorithm>
#include <numbers>
#include <random>
#include <sstream>

#include "measure/blocks.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

using space::Vector;

PartMeasures measures_of(const Measurement& measurement, const std::string& id) {
  const auto found = std::ranges::find(measurement.parts, id, &PartMeasures::product_id);
  REQUIRE(found != measurement.parts.end());
  return *found;
}

template <typename Numbers>
std::string rounded_text(const Numbers& numbers) {
  std::vector<std::string> texts;
  texts.reserve(numbers.size());
  for (const double number : numbers)
    texts.push_back(fmt::format("{}", std::round(number * 1e4) / 1e4 + 0.0));
  return join(texts, " ");
}

/// "solids | volume | area | centroid | box", with "?" for what is missing.
std::string summary_of(const Measurement& measurement, const std::string& id) {
  const PartMeasures part = measures_of(measurement, id);
  const auto one = [](auto number) {
    return number ? rounded_text(std::array{static_cast<double>(*number)}) : "?";
  };
  return join({one(part.solids), one(part.volume), one(part.area),
               part.centroid ? rounded_text(*part.centroid) : "?",
               part.box ? rounded_text(*part.box) : "?"},
              " | ");
}

/// "stated_volume error", with "unchecked" before the severity of what was not evaluated.
std::string findings_of(const Measurement& measurement) {
  std::vector<std::string> lines;
  for (const Finding& finding : measurement.findings) {
    lines.push_back(fmt::format("{} {}{}", finding.rule,
                                finding.outcome == Outcome::violated ? "" : "unchecked ",
                                name_of(finding.severity)));
  }
  return join(lines, ", ");
}

TEST_CASE("Measures go through placements and mixed units", "[measure]") {
  Blocks design;
  design.give("brick", design.block({1, 2, 3}), design.millimetre);
  design.give("cube", design.block({1, 1, 1}), design.inch);
  design.give("imperial", "", design.inch);
  design.place("pair", "brick", {0, 0, 0});
  design.place("pair", "brick", {10, 0, 0}, std::numbers::pi / 2);
  design.place("imperial", "pair", {1, 0, 0});
  design.place("top", "imperial", {0, 0, 5});
  const Measurement measured = design.measured(Scratch());
  CHECK(summary_of(measured, "brick") == "1 | 6 | 22 | 0.5 1 1.5 | 0 0 0 1 2 3");
  CHECK(summary_of(measured, "cube") ==
        "1 | 16387.064 | 3870.96 | 12.7 12.7 12.7 | 0 0 0 25.4 25.4 25.4");
  CHECK(summary_of(measured, "pair") == "2 | 12 | 44 | 4.75 0.75 1.5 | 0 0 0 10 2 3");
  CHECK(summary_of(measured, "top") == "2 | 12 | 44 | 30.15 0.75 6.5 | 25.4 0 5 35.4 2 8");
  CHECK(measures_of(measured, "top").is_root);
  CHECK_FALSE(measures_of(measured, "pair").is_root);
}

TEST_CASE("A mapped item may scale and mirror", "[measure]") {
  Blocks design;
  const std::string map =
      design.add(fmt::format("REPRESENTATION_MAP({},{})", design.origin,
                             design.representation(design.block({1, 2, 3}), design.millimetre)));
  const std::string mirror = design.add(fmt::format(
      "CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,{},{},{},2.,{})", design.direction({-1, 0, 0}),
      design.direction({0, 1, 0}), design.point({0, 0, 10}), design.direction({0, 0, 1})));
  design.give("top", design.add(fmt::format("MAPPED_ITEM('',{},{})", map, mirror)),
              design.millimetre);
  CHECK(summary_of(design.measured(Scratch()), "top") == "1 | 48 | 88 | -1 2 13 | -2 0 10 0 4 16");
}

TEST_CASE("The box of a turned assembly is that of all its corners", "[measure]") {
  std::mt19937 random(14);
  std::uniform_real_distribution<double> any(-4, 4);
  Blocks design;
  design.give("0", design.block({1, 2, 3}), design.millimetre);
  std::vector<Vector> corners = {{0, 0, 0}, {1, 0, 0}, {0, 2, 0}, {1, 2, 3}};
  for (int level = 1; level <= 4; ++level) {
    std::vector<Vector> placed;
    for (int use = 0; use < 3; ++use) {
      const Vector at = {any(random), any(random), 0};
      const double angle = use == 0 ? std::numbers::pi : any(random);
      design.place(std::to_string(level), std::to_string(level - 1), at, angle);
      for (const auto& [x, y, z] : corners) {
        placed.push_back(at + Vector{x * std::cos(angle) - y * std::sin(angle),
                                     x * std::sin(angle) + y * std::cos(angle), z});
      }
    }
    corners = std::move(placed);
  }
  space::Box box;
  for (const Vector& corner : corners) box.add(corner);
  CHECK(summary_of(design.measured(Scratch()), "4")
            .ends_with(rounded_text(
                std::array{box.low.x, box.low.y, box.low.z, box.high.x, box.high.y, box.high.z})));
}

TEST_CASE("An assembly with 2^50 paths is measured", "[measure]") {
  for (const bool is_turned : {false, true}) {
    Blocks design;
    design.give("0", design.block({1, 1, 1}), design.millimetre);
    for (int level = 1; level <= 50; ++level) {
      const std::string parent = std::to_string(level);
      design.place(parent, std::to_string(level - 1), {0, 0, 0});
      design.place(parent, std::to_string(level - 1), {0, 0, 1}, is_turned ? std::sqrt(level) : 0);
    }
    const PartMeasures top = measures_of(design.measured(Scratch()), "50");
    CHECK(top.solids == std::int64_t{1} << 50);
    CHECK(top.volume.value_or(0) == Approx(std::pow(2, 50)));
    CHECK(top.centroid.value_or(std::array<double, 3>())[2] == Approx(25.5));
    CHECK(top.box.has_value() != is_turned);
    CHECK(contains(top.not_measured, "turned in too many ways") == is_turned);
  }
}

TEST_CASE("A part with an exact and a tessellated form counts once", "[measure]") {
  Blocks design;
  design.give("top", design.block({1, 2, 3}), design.millimetre);
  design.give("top", design.mesh({1, 2, 2.5}), design.millimetre);
  design.give("meshed", design.mesh({2, 2, 2}), design.millimetre);
  design.state(design.shape_of("top"), design.area(22));
  design.state(design.shape_of("top"), design.area(19, "tessellated surface area"), "tessellated");
  const Measurement measured = design.measured(Scratch());
  CHECK(summary_of(measured, "top") == "1 | 6 | 22 | 0.5 1 1.5 | 0 0 0 1 2 3");
  CHECK(summary_of(measured, "meshed") == "1 | 8 | 24 | 1 1 1 | 0 0 0 2 2 2");
  CHECK(measures_of(measured, "top").stated.size() == 2);
  CHECK_THAT(findings_of(measured), Equals(""));
}

TEST_CASE("What cannot be measured is said, and no sum leaves it out", "[measure]") {
  using Spoil = void (*)(Blocks&);
  const std::vector<std::tuple<Spoil, const char*, const char*>> cases = {
      {[](Blocks& design) { design.refer("other", "absent.stp"); }, "? | ? | ? | ? | ?",
       "absent.stp"},
      {[](Blocks& design) {
         design.give("other", design.block({1, 1, 1}), "");
       },
       "2 | ? | ? | ? | ?", "unit"},
      {[](Blocks& design) {
         design.give("other", design.add("SOLID_MODEL('')"), design.millimetre);
       },
       "2 | ? | ? | ? | ?", "has no measures"},
      {[](Blocks& design) { design.give("other", design.add("NOVELTY('')"), design.millimetre); },
       "? | ? | ? | ? | ?", "the schema lacks"},
      {[](Blocks& design) { design.give("other", "#999999", design.millimetre); },
       "? | ? | ? | ? | ?", "not in this file"},
      {[](Blocks& design) { design.place("other", "other", {}); }, "? | ? | ? | ? | ?",
       "contains itself"},
      {[](Blocks& design) { design.use("other", "brick"); }, "2 | 12 | 44 | ? | ?", "no placement"},
  };
  for (const auto& [spoil, summary, reason] : cases) {
    Blocks design;
    design.give("brick", design.block({1, 2, 3}), design.millimetre);
    spoil(design);
    design.place("top", "brick", {});
    design.place("top", "other", {});
    design.state(design.shape_of("top"), design.point({0.5, 1, 1.5}, "centre point"));
    const Measurement measured = design.measured(Scratch());
    INFO(reason << ": " << measures_of(measured, "top").not_measured);
    CHECK(summary_of(measured, "top") == summary);
    CHECK(contains(measures_of(measured, "top").not_measured, reason));
    CHECK(summary_of(measured, "brick") == "1 | 6 | 22 | 0.5 1 1.5 | 0 0 0 1 2 3");
    CHECK(findings_of(measured) == "stated_centroid unchecked error");
    CHECK_FALSE(measured.passes());
    CHECK(std::ranges::count(measured.warnings, codes::not_measured, &Diagnostic::code) != 0);
  }
}

TEST_CASE("Each stated value is held against the model", "[measure]") {
  // `off` spoils one value at a time.
  const std::vector<std::string> expected = {"",
                                             "stated_volume error",
                                             "stated_wetted_area error",
                                             "stated_centroid error",
                                             "stated_box error",
                                             "stated_centroid error",
                                             "stated_volume error",
                                             "stated_children error",
                                             "stated_notional_centroid error"};
  for (std::size_t wrong = 0; wrong < expected.size(); ++wrong) {
    std::size_t next = 0;
    const auto off = [&] { return ++next == wrong ? 1.0 : 0.0; };
    Blocks design;
    const std::string small = design.block({10, 10, 10});
    design.give("brick", small + ',' + design.block({10, 20, 30}), design.millimetre);
    design.place("top", "brick", {});
    const std::string use = design.place("top", "brick", {0, 0, 30}, std::numbers::pi);
    const std::string top = design.shape_of("top");
    design.state(top, design.volume((14040 + 40 * off()) / std::pow(25.4, 3), design.inch));
    design.state(top, design.area(5600 - 30 * off(), "wetted area measure"));
    design.state(top, design.point({0.5 * off(), 0.3, 200.0 / 7}, "centre point"));
    design.state(top, design.point({10, 20, 60 + off()}, "bounding box corner point") + ',' +
                          design.point({-10, -20, 0}, "bounding box corner point"));
    design.state(use, design.point({off() - 5, -65.0 / 7, 305.0 / 7}, "centre point"));
    const std::string aspect =
        design.add("SHAPE_ASPECT('',''," + design.shape_of("brick") + ",.F.)");
    design.add(fmt::format("SHAPE_DEFINITION_REPRESENTATION({},{})",
                           design.add("PROPERTY_DEFINITION('',''," + aspect + ')'),
                           design.representation(small, design.millimetre)));
    design.state(aspect, design.volume(1000 + 10 * off(), design.millimetre));
    design.state(
        design.part("top"),
        design.add(fmt::format(
            "VALUE_REPRESENTATION_ITEM('number of children',COUNT_MEASURE({:#}))", 2 + off())),
        "assembly");
    design.state(top, design.point({off(), 0, 25}, "centre point"), "assembly");
    const Measurement measured = design.measured(Scratch());
    INFO(wrong << ": " << to_json(measures_of(measured, "top").stated));
    CHECK(findings_of(measured) == expected[wrong]);
    CHECK(measured.passes() == (wrong == 0));
    CHECK(measures_of(measured, "top").stated.size() == 7);
  }
}

TEST_CASE("A wrong unit is a warning, and what is not computed a note", "[measure]") {
  Blocks design;
  design.give("top", design.block({1, 2, 3}), design.inch);
  design.state(design.shape_of("top"),
               design.volume(6, design.millimetre) + ',' + design.area(1, "painted area"));
  const Measurement measured = design.measured(Scratch());
  REQUIRE(findings_of(measured) == "stated_unit warning, stated_other unchecked note");
  CHECK(contains(measured.findings[0].message, "25.4 mm"));
  CHECK(contains(measured.findings[1].message, "painted area"));
  CHECK(measured.passes());
}

TEST_CASE("An assembly's centre of mass is told from a false centroid", "[measure]") {
  for (const auto& [x, expected] :
       {std::pair(5.5, ""), {8.0, "stated_meaning warning"}, {7.0, "stated_centroid error"}}) {
    Blocks design;
    for (const auto& [id, density] : {std::pair("light", 1), {"heavy", 3}}) {
      design.give(id, design.block({1, 1, 1}), design.millimetre);
      const std::string item = design.add(
          fmt::format("MEASURE_REPRESENTATION_ITEM('density measure',NUMERIC_MEASURE({}.),{})",
                      density, design.power(design.millimetre, -3)));
      design.add(fmt::format(
          "PROPERTY_DEFINITION_REPRESENTATION({},{})",
          design.add("PROPERTY_DEFINITION('material property','density'," + design.part(id) + ')'),
          design.add(fmt::format("REPRESENTATION('density',({}),{})", item, design.context("")))));
    }
    design.place("top", "light", {});
    design.place("top", "heavy", {10, 0, 0});
    design.state(design.shape_of("top"), design.point({x, 0.5, 0.5}, "centre point"));
    CHECK(findings_of(design.measured(Scratch())) == expected);
  }
}

TEST_CASE("Other files come from the repository, or for check from the folder", "[measure]") {
  const Scratch folder;
  Blocks leaf;
  leaf.give("brick", leaf.block({1, 2, 3}), leaf.inch);
  Blocks design;
  design.refer("brick", "leaf.stp");
  design.place("top", "brick", {});
  design.place("top", "brick", {0, 0, 100});
  design.state(design.shape_of("brick"), design.volume(6, design.inch));
  design.state(design.shape_of("top"), design.volume(13, design.inch));
  const auto checked = [&] {
    return run_stepdb({"check", folder.path("top.stp"), "--measure"}).out;
  };
  CHECK(findings_of(design.measured(folder)) ==
        "stated_volume unchecked error, stated_volume unchecked error");
  CHECK(contains(checked(), "leaf.stp"));

  const Measurement measured = Repository(leaf.import_into(folder, "leaf")).model("top").measure();
  CHECK(summary_of(measured, "top") ==
        "2 | 196644.768 | 28387.04 | 12.7 25.4 88.1 | 0 0 0 25.4 50.8 176.2");
  CHECK(findings_of(measured) == "stated_volume error");
  CHECK(contains(checked(), "but the model has 196644.8 mm³"));
}

TEST_CASE("Volumes and centroids agree with Open CASCADE's import", "[measure][shared][slow]") {
  const Scratch folder;
  const Repository repository(folder.path("parts.db"));
  for (const TsvRow& row : read_tsv(shared_path("cases/volumes.tsv"))) {
    INFO(row.at("model"));
    const std::string name = repository.import_file(shared_path("models/" + row.at("model"))).name;
    const Measurement measured = repository.model(name).measure({.stores = false});
    double volume = 0;
    Vector moment;
    space::Box box;
    for (const PartMeasures& part : measured.parts) {
      if (!part.is_root) continue;
      CHECK_THAT(part.not_measured, Equals(""));
      if (!part.volume || !part.centroid || !part.box) continue;
      volume += *part.volume;
      moment +=
          Vector{(*part.centroid)[0], (*part.centroid)[1], (*part.centroid)[2]} * *part.volume;
      const auto [x, y, z, far_x, far_y, far_z] = *part.box;
      box.add(space::Box{{x, y, z}, {far_x, far_y, far_z}});
    }
    Vector centroid;
    std::istringstream(row.at("centroid")) >> centroid.x >> centroid.y >> centroid.z;
    // The import heals this file at its coarse uncertainty. At a fine one, it gives this volume
    // too.
    const bool is_healed = row.at("model") == "rhino_two_schemas_boxed_sphere.step";
    CHECK(volume == Approx(is_healed ? 733.649 : std::stod(row.at("volume"))).epsilon(0.001));
    CHECK(length(moment / volume - centroid) < box.diagonal() * 0.001);
  }
}

TEST_CASE("The values that exporters state are met or explained", "[measure][shared][slow]") {
  const std::string others = "stated_other unchecked note";
  const std::string of_meaning = "stated_meaning warning";
  const std::vector<std::tuple<std::string, int, std::string>> cases = {
      {"as1-oc-214", 27, ""},
      {"creo_camera_SOT583", 17, join({of_meaning, of_meaning, of_meaning}, ", ")},
      {"dm1-id-214", 19, of_meaning},
      {"nist_ctc_01_asme1_ap203", 6, ""},
      {"nist_ctc_01_asme1_ap242-e1", 3, ""},
      {"nist_ctc_02_asme1_ap242-e2", 12, others},
      {"nist_ctc_03_asme1_ap242-e2", 6, others},
      {"nist_ftc_08_asme1_ap242-e1-tg", 7, others},
      {"nist_ftc_08_asme1_ap242-e1", 7,
       "stated_surfaces_area unchecked warning, stated_surfaces_centroid unchecked warning, "
       "stated_box unchecked warning, " +
           others},
  };
  const Scratch folder;
  const Repository repository(folder.path("parts.db"));
  for (const auto& [name, met, findings] : cases) {
    INFO(name);
    repository.import_file(shared_path(fmt::format("models/{}.stp", name)));
    const Measurement measured = repository.model(name).measure();
    std::ptrdiff_t count = 0;
    for (const PartMeasures& part : measured.parts)
      count += std::ranges::count_if(part.stated, &StatedValue::is_met);
    CHECK(count == met);
    CHECK(findings_of(measured) == findings);
  }
}

}  // namespace
}  // namespace stepdb::testing
