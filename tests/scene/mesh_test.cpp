#include <cstring>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <numbers>

#include "measure/blocks.hpp"
#include "pmi/mount.hpp"
#include "scene/formats/raster.hpp"
#include "shape/mesh/editing.hpp"
#include "support/catch.hpp"
#include "support/node.hpp"

namespace stepdb::testing {
namespace {

using nlohmann::json;
using space::Vector;

template <typename Plain>
Plain plain_at(const std::string& bytes, std::size_t offset) {
  Plain value{};
  std::memcpy(&value, bytes.substr(offset, sizeof value).data(), sizeof value);
  return value;
}

/// What a reader of binary STL finds.
struct Stl {
  explicit Stl(const std::string& bytes) : triangles(plain_at<std::uint32_t>(bytes, 80)) {
    REQUIRE(bytes.size() == 84 + 50 * std::size_t{triangles});
    using Point = std::array<float, 3>;
    std::map<std::pair<Point, Point>, int> sides;
    for (std::size_t at = 84 + 12; at < bytes.size(); at += 50) {
      const auto corners = plain_at<std::array<Point, 3>>(bytes, at);
      const auto corner = [&](int i) {
        return Vector{corners.at(i)[0], corners.at(i)[1], corners.at(i)[2]};
      };
      volume += dot(corner(0), cross(corner(1), corner(2))) / 6;
      for (int i = 0; i < 3; ++i) {
        box.add(corner(i));
        ++sides[{corners.at(i), corners.at((i + 1) % 3)}];
        --sides[{corners.at((i + 1) % 3), corners.at(i)}];
      }
    }
    is_closed = std::ranges::all_of(sides, [](const auto& side) { return side.second == 0; });
  }

  std::uint32_t triangles;
  double volume = 0;
  bool is_closed = false;
  space::Box box;
};

/// A repository, and the files that `mesh` writes of its models.
struct Mesher {
  RunResult run_on(const std::string& model, const std::string& file) const {
    return run_stepdb({"mesh", db, model, "-o", scratch.path(file)});
  }
  std::string bytes(const std::string& model, const std::string& file) const {
    stepdb_output({"mesh", db, model, "-o", scratch.path(file)});
    return contents_of(scratch.path(file));
  }
  Stl stl(const std::string& model) const { return Stl(bytes(model, "mesh.stl")); }
  json gltf(const std::string& model) const {
    const std::string glb = bytes(model, model + ".glb");
    return json::parse(glb.substr(20, plain_at<std::uint32_t>(glb, 12)));
  }

  Scratch scratch;
  std::string db = scratch.path("parts.db");
};

std::string surface_style(Blocks& design, const std::string& rgb) {
  std::string style = design.add("COLOUR_RGB(''," + rgb + ')');
  for (const char* form : {"FILL_AREA_STYLE_COLOUR('',{})", "FILL_AREA_STYLE('',({}))",
                           "SURFACE_STYLE_FILL_AREA({})", "SURFACE_SIDE_STYLE('',({}))",
                           "SURFACE_STYLE_USAGE(.BOTH.,{})", "PRESENTATION_STYLE_ASSIGNMENT(({}))"})
    style = design.add(fmt::format(fmt::runtime(form), style));
  return style;
}

/// Of a node's mesh, in the order of its primitives.
json colours_at(const json& gltf, const json& node) {
  json colours = json::array();
  for (const json& primitive : gltf["meshes"][node["mesh"].get<int>()]["primitives"])
    colours.push_back(gltf["materials"][primitive["material"].get<int>()]["pbrMetallicRoughness"]
                          ["baseColorFactor"]);
  return colours;
}

TEST_CASE("An assembly's STL is closed, and encloses what it measures", "[scene]") {
  const Mesher mesher;
  stepdb_output({"import", mesher.db, source_path("samples")});
  for (const char* model : {"trolley", "mount"}) {
    const Stl stl = mesher.stl(model);
    const json measures =
        json::parse(stepdb_output({"measure", mesher.db, model, "--format", "json"}));
    const json& root =
        *std::ranges::find_if(measures, [](const json& row) { return row["is_root"] == true; });
    CHECK(stl.is_closed);
    CHECK(stl.volume == Approx(root["volume"].get<double>()).epsilon(0.005));
    CHECK(stl.box.high.x == Approx(root["box"][3].get<double>()).epsilon(0.005));
  }
}

TEST_CASE("glTF has the tree, each part once, its colours, and metres", "[scene]") {
  const Mesher mesher;
  stepdb_output({"import", mesher.db, source_path("samples")});
  const json gltf = mesher.gltf("trolley");
  CHECK(gltf["nodes"].size() == 38);
  CHECK(gltf["meshes"].size() == 6);
  CHECK(gltf["nodes"][0]["name"] == "trolley");
  CHECK(gltf["nodes"][0]["children"].size() == 3);

  const json flange = mesher.gltf("flange");
  CHECK(colours_at(flange, flange["nodes"][0]).size() == 2);
  const json& position =
      flange["accessors"]
            [flange["meshes"][0]["primitives"][0]["attributes"]["POSITION"].get<int>()];
  CHECK(position["max"][0].get<double>() == Approx(mesher.stl("flange").box.high.x / 1000));
}

TEST_CASE("A colour for one use holds there alone, on the same points", "[scene]") {
  Blocks design;
  const std::string block = design.block({1, 2, 3});
  design.give("brick", block, design.inch);
  design.place("wall", "brick", {0, 0, 0});
  const std::string second = design.place("wall", "brick", {100, 0, 0}, 1);
  const std::string red =
      design.add(fmt::format("STYLED_ITEM('',({}),{})", surface_style(design, "1.,0.,0."), block));
  design.add(fmt::format("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',({}),{},{},({}))",
                         surface_style(design, "0.,0.,1."), block, red, second));
  const Mesher mesher;
  design.import_into(mesher.scratch, "wall");
  const json gltf = mesher.gltf("wall");
  CHECK(colours_at(gltf, gltf["nodes"][1]) == json::parse("[[1,0,0,1]]"));
  CHECK(colours_at(gltf, gltf["nodes"][2]) == json::parse("[[0,0,1,1]]"));
  CHECK(gltf["meshes"][0]["primitives"][0]["attributes"] ==
        gltf["meshes"][1]["primitives"][0]["attributes"]);
  CHECK(gltf["nodes"][2]["matrix"][12] == 0.1);
  CHECK(mesher.stl("wall").volume == Approx(2 * 6 * 25.4 * 25.4 * 25.4));
}

TEST_CASE("Each copy of a body that is mapped into a part has its own colour", "[scene]") {
  Blocks design;
  const std::string map =
      design.add(fmt::format("REPRESENTATION_MAP({},{})", design.origin,
                             design.representation(design.block({1, 2, 3}), design.millimetre)));
  std::vector<std::string> copies;
  for (const char* rgb : {"1.,0.,0.", "0.,0.,1."}) {
    copies.push_back(
        design.add(fmt::format("MAPPED_ITEM('',{},{})", map,
                               design.frame({9.0 * static_cast<double>(copies.size()), 0, 0}))));
    design.add(fmt::format("STYLED_ITEM('',({}),{})", surface_style(design, rgb), copies.back()));
  }
  design.give("pair", join(copies, ","), design.millimetre);
  const Mesher mesher;
  design.import_into(mesher.scratch, "pair");
  const json gltf = mesher.gltf("pair");
  CHECK(colours_at(gltf, gltf["nodes"][0]) == json::parse("[[1,0,0,1],[0,0,1,1]]"));
}

TEST_CASE("Triangles are taken as they stand, with no shape module", "[scene]") {
  Blocks design;
  design.give("brick", design.mesh({1, 2, 3}), design.millimetre);
  const Mesher mesher;
  design.import_into(mesher.scratch, "brick");
  stepdb_output({"import", mesher.db, source_path("samples/flange.step")});
  const auto without_module = [&](const std::string& model) {
    return run({"env", "STEPDB_SHAPE_MODULE=/nonexistent", build_path("stepdb"), "mesh", mesher.db,
                model, "-o", mesher.scratch.path(model + ".stl")});
  };
  REQUIRE(without_module("brick").exit_status == 0);
  const Stl stl(contents_of(mesher.scratch.path("brick.stl")));
  CHECK((stl.triangles == 12 && stl.is_closed && stl.volume == Approx(6)));

  CHECK_THAT(without_module("flange").err,
             ContainsSubstring("stepdb-shape") && ContainsSubstring("[no-shape]"));
  CHECK_FALSE(std::filesystem::exists(mesher.scratch.path("flange.stl")));
}

TEST_CASE("A mirrored body faces outward, and a surface beside it adds no volume", "[scene]") {
  Blocks design;
  const std::string mirror = design.add(fmt::format(
      "CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,{},{},{},$,{})", design.direction({1, 0, 0}),
      design.direction({0, -1, 0}), design.point({50, 0, 0}), design.direction({0, 0, 1})));
  const std::string map =
      design.add(fmt::format("REPRESENTATION_MAP({},{})", design.origin,
                             design.representation(design.block({1, 2, 3}), design.millimetre)));
  const std::string loop =
      design.add(fmt::format("POLY_LOOP('',({},{},{}))", design.point({0, 0, 9}),
                             design.point({9, 0, 9}), design.point({0, 9, 9})));
  std::string surface = loop;
  for (const char* form : {"FACE_OUTER_BOUND('',{},.T.)", "FACE('',({}))", "OPEN_SHELL('',({}))",
                           "SHELL_BASED_SURFACE_MODEL('',({}))"})
    surface = design.add(fmt::format(fmt::runtime(form), surface));
  design.give("part", design.add(fmt::format("MAPPED_ITEM('',{},{})", map, mirror)) + ',' + surface,
              design.millimetre);
  const Mesher mesher;
  design.import_into(mesher.scratch, "part");
  const Stl stl = mesher.stl("part");
  CHECK((stl.triangles == 14 && stl.is_closed && stl.box.low.y == -2));
  CHECK(stl.volume == Approx(6));
}

TEST_CASE("A face that cannot be meshed is reported, and the rest is written", "[scene]") {
  const Mesher mesher;
  stepdb_output(
      {"import", mesher.db, mesher.scratch.write("mount.stp", mount_with("#546=SURFACE('');"))});
  const RunResult meshed = mesher.run_on("mount", "mount.stl");
  CHECK(meshed.exit_status == 0);
  CHECK_THAT(meshed.err, ContainsSubstring("face #547 cannot be meshed"));
  CHECK_FALSE(Stl(contents_of(mesher.scratch.path("mount.stl"))).is_closed);
  CHECK_THAT(stepdb_output({"report", mesher.db, "mount"}),
             ContainsSubstring("<li>mount (MM-700): face #547"));
}

TEST_CASE("mesh refuses what it cannot write", "[scene]") {
  const Mesher mesher;
  Design().use("a", "b").import_into(mesher.scratch, "bare");
  Design().use("a", "b").use("b", "a").import_into(mesher.scratch, "ring");
  CHECK_THAT(mesher.run_on("bare", "x.png").err, ContainsSubstring("[no-shape]"));
  CHECK_THAT(mesher.run_on("ring", "x.glb").err, ContainsSubstring("contains itself"));
  CHECK(mesher.run_on("bare", "x.obj").exit_status == 2);
  CHECK(run_stepdb({"mesh", mesher.db, "bare", "-o", "x.png", "--size", "9000x10"}).exit_status ==
        2);
}

TEST_CASE("An assembly that doubles at each level is drawn in part, and says so", "[scene][slow]") {
  Blocks design;
  design.give("0", design.mesh({1, 1, 1}), design.millimetre);
  for (int level = 1; level <= 40; ++level) {
    for (const double x : {0, 2})
      design.place(std::to_string(level), std::to_string(level - 1), {x, 0, 0});
  }
  const Scratch scratch;
  CHECK_THAT(stepdb_output({"report", design.import_into(scratch, "deep"), "deep"}),
             ContainsSubstring("only the first 20000 uses of parts are drawn"));
}

TEST_CASE("A picture is a PNG of the size asked for", "[scene]") {
  const Mesher mesher;
  stepdb_output({"import", mesher.db, source_path("samples/flange.step")});
  stepdb_output(
      {"mesh", mesher.db, "flange", "-o", mesher.scratch.path("x.png"), "--size", "200x100"});
  const std::string png = contents_of(mesher.scratch.path("x.png"));
  CHECK(png.substr(1, 3) == "PNG");
  CHECK(png.substr(16, 8) == std::string("\0\0\0\xC8\0\0\0\x64", 8));
  // An empty one of that size takes a few hundred bytes.
  CHECK(png.size() > 3000);
}

TEST_CASE("In a picture, what is nearer hides what is behind it", "[scene]") {
  scene::Raster raster(8, 8);
  const auto fill = [&](double depth, const Vector& colour) {
    raster.fill({{{{0, 0, depth}}, {{8, 0, depth}}, {{0, 8, depth}}}}, colour);
  };
  fill(20, {1, 0, 0});
  fill(10, {0, 1, 0});
  raster.line({0, 1.5, 0}, {8, 1.5, 0}, {0, 0, 1}, 1);
  const std::vector<std::uint8_t> pixels = raster.pixels(1, false);
  const auto at = [&](std::ptrdiff_t x, std::ptrdiff_t y) {
    return std::vector<int>(pixels.begin() + 4 * (8 * y + x), pixels.begin() + 4 * (8 * y + x) + 3);
  };
  CHECK(at(1, 1) == std::vector{255, 0, 0});
  CHECK(at(7, 1) == std::vector{0, 0, 255});
  CHECK(at(7, 7) == std::vector{255, 255, 255});
}

/// A double cone, whose two faces divide their common circle into so many chords.
shape::Mesh spinning_top(shape::Place upper, shape::Place lower) {
  shape::Mesh mesh;
  for (const auto& [chords, side] : {std::pair(upper, 1.0), {lower, -1.0}}) {
    const auto tip = static_cast<shape::Place>(mesh.points.size());
    const auto first = static_cast<shape::Place>(mesh.triangles.size());
    mesh.points.push_back({0, 0, side});
    for (shape::Place i = 0; i < chords; ++i) {
      const double angle = side * 2 * std::numbers::pi * i / chords;
      mesh.points.push_back({std::cos(angle), std::sin(angle), 0});
      mesh.triangles.push_back({tip, tip + 1 + i, tip + 1 + (i + 1) % chords});
    }
    mesh.faces.push_back({tip + 1, first, first + chords});
  }
  mesh.normals.resize(mesh.points.size());
  return mesh;
}

TEST_CASE("A crack between faces is closed, and a hole is not", "[scene]") {
  shape::Mesh top = spinning_top(23, 31);
  CHECK(close_cracks(top, 0.02) == 0);
  CHECK(close_cracks(top, 0.02) == 0);
  double area = 0;
  for (const shape::Triangle& triangle : top.triangles) area += length(top.normal_of(triangle)) / 2;
  CHECK(area == Approx(2 * std::sqrt(2) * std::numbers::pi).epsilon(0.02));

  shape::Mesh cone = spinning_top(23, 0);
  CHECK(close_cracks(cone, 0.02) == 23);
}

TEST_CASE("A coarsened mesh keeps its faces, and stays closed", "[scene]") {
  shape::Mesh coarse = coarsened(spinning_top(1000, 1000), 20);
  CHECK((coarse.triangles.size() > 20 && coarse.triangles.size() < 200));
  CHECK(coarse.faces.size() == 2);
  CHECK(close_cracks(coarse, 1e-6) == 0);
}

TEST_CASE("Khronos's validator passes the samples' glTF", "[scene][slow]") {
  if (skipped_without_package("gltf-validator")) return;
  const Mesher mesher;
  stepdb_output({"import", mesher.db, source_path("samples")});
  Blocks wire;
  wire.give("\\X\\01 \"wire\"",
            wire.add(fmt::format("GEOMETRIC_CURVE_SET('',({}))",
                                 wire.add("CIRCLE(''," + wire.origin + ",5.)"))),
            wire.millimetre);
  wire.import_into(mesher.scratch, "wire");
  CHECK(mesher.gltf("wire")["meshes"][0]["primitives"][0]["mode"] == 1);
  mesher.gltf("trolley");
  CHECK(run({"node", source_path("tests/scene/validate_gltf.mjs"),
             mesher.scratch.path("trolley.glb"), mesher.scratch.path("wire.glb")})
            .out == "2 checked\n");
}

TEST_CASE("Real models' meshes are closed, enclose their volumes, and are valid glTF",
          "[scene][shared][slow]") {
  if (skipped_without_shared()) return;
  const Mesher mesher;
  std::vector<std::string> validation = {"node", source_path("tests/scene/validate_gltf.mjs")};
  for (const TsvRow& row : read_tsv(shared_path("cases/volumes.tsv"))) {
    const std::string model = std::filesystem::path(row.at("model")).stem();
    CAPTURE(model);
    stepdb_output({"import", mesher.db, shared_path("models/" + row.at("model"))});
    CHECK_THAT(mesher.run_on(model, model + ".glb").err, Equals(""));
    validation.push_back(mesher.scratch.path(model + ".glb"));
    const Stl stl = mesher.stl(model);
    CHECK(stl.is_closed);
    CHECK(stl.volume == Approx(std::stod(row.at("volume"))).epsilon(0.01));
  }
  if (skipped_without_package("gltf-validator")) return;
  CHECK(run(validation).out == fmt::format("{} checked\n", validation.size() - 2));
}

}  // namespace
}  // namespace stepdb::testing
