#include "shape/sketch.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/validating.hpp"

namespace stepdb::testing {
namespace {

using Names = Sketch::Names;

TEST_CASE("A shell must be closed, connected, manifold and consistently oriented", "[shape]") {
  Sketch sketch;
  Cube cube;
  Names faces = cube.exact(sketch);
  const auto summary_with = [&](const Names& more) {
    faces.insert(faces.end(), more.begin(), more.end());
    sketch.solid(faces);
    return sketch.summary();
  };
  SECTION("a cube") {
    CHECK_THAT(summary_with({}), Equals(""));
  }
  SECTION("a face is missing") {
    faces.pop_back();
    const std::string shell = sketch.shell(faces);
    sketch.add("MANIFOLD_SOLID_BREP('',{})", shell);
    CHECK(sketch.summary() == "open_closed_shell" + shell);
    CHECK(contains(sketch.findings().at(0).message, "4 edges"));
    CHECK(contains(sketch.measures().failure, "not closed"));
  }
  SECTION("an open sheet may have a rim") {
    faces.pop_back();
    sketch.add("SHELL_BASED_SURFACE_MODEL('',({}))",
               sketch.add("OPEN_SHELL('',{})", Sketch::list(faces)));
    CHECK_THAT(sketch.summary(), Equals(""));
    CHECK(sketch.measures().area == Approx(500));
    CHECK(length(sketch.measures().area_centroid - space::Vector{4, 5, 5}) < 1e-9);
    CHECK_FALSE(sketch.measures().is_solid);
  }
  SECTION("a face is turned as a whole") {
    sketch.flip(cube.bounds[2]);
    sketch.flip(faces[2]);
    CHECK(summary_with({}) == "inconsistent_adjacent_face_normals" + faces[2]);
  }
  SECTION("a loop is open") {
    sketch.record(cube.edges[{0, 1}])
        .replace(14, cube.vertices[0].size(), sketch.vertex({1, 0, 0}));
    CHECK(contains(summary_with({}), "open_edge_loop" + faces[0] + " open_edge_loop" + faces[2]));
    const Selection of_loops = {.rules = {"path", "edge_loop"}};
    CHECK(validate_text(core_schema(), sketch.text(), {of_loops}).count(Severity::error) >= 2);
  }
  SECTION("a second vertex in the same place is only a warning") {
    const std::string twin = sketch.vertex({});
    sketch.record(cube.edges[{0, 1}]).replace(14, cube.vertices[0].size(), twin);
    CHECK(summary_with({}) == "open_edge_loop" + faces[0] + "~ open_edge_loop" + faces[2] + "~");
    CHECK(validate_text(core_schema(), sketch.text()).is_sound());
  }
  SECTION("two lumps") {
    CHECK(summary_with(Cube{{20, 0, 0}}.exact(sketch)).starts_with("disconnected_face_set#"));
  }
  SECTION("two lumps with an edge in common") {
    Cube other{{10, 10, 0}};
    other.vertices = {cube.vertices[3], "", "", "", cube.vertices[7]};
    other.edges[{0, 4}] = cube.edges[{3, 7}];
    CHECK(summary_with(other.exact(sketch)) == "non_manifold_at_edge" + cube.edges[{3, 7}]);
  }
}

TEST_CASE("A shell that touches itself in a vertex breaks Euler's formula", "[shape]") {
  // Two cones meet tip to tip inside a cylinder.
  Sketch sketch;
  const std::string top = sketch.ring(5, 5);
  const std::string bottom = sketch.ring(5, -5);
  const std::string middle = sketch.vertex({});
  const auto funnel = [&](const std::string& edge, double up) {
    const std::string tip =
        sketch.add("FACE_BOUND('',{},.T.)", sketch.add("VERTEX_LOOP('',{})", middle));
    const std::string cone =
        sketch.add("CONICAL_SURFACE('',{},0.,0.785398163397448)", sketch.axes({}, {0, 0, up}));
    return sketch.face({sketch.bound({edge}), tip}, cone, false);
  };
  const std::string shell =
      sketch.shell({funnel(top, 1), funnel('-' + bottom, -1),
                    sketch.face({sketch.bound({bottom}), sketch.bound({'-' + top})},
                                sketch.add("CYLINDRICAL_SURFACE('',{},5.)", sketch.axes({})))});
  sketch.add("MANIFOLD_SOLID_BREP('',{})", shell);
  CHECK(
      sketch.summary() ==
      fmt::format("non_manifold_at_vertex{}~ inconsistent_euler_characteristic{}~", middle, shell));
}

TEST_CASE("Faceted solids are checked and measured", "[shape]") {
  Sketch sketch;
  const Cube cube;
  Names points;
  Names bounds;
  Names faces;
  for (int i = 0; i < 8; ++i) points.push_back(sketch.point(cube.corner(i)));
  for (const auto& [a, b, c, d] : Cube::sides) {
    const std::string loop =
        sketch.add("POLY_LOOP('',{})", Sketch::list({points[a], points[b], points[c], points[d]}));
    bounds.push_back(sketch.add("FACE_OUTER_BOUND('',{},.T.)", loop));
    faces.push_back(sketch.add("FACE('',({}))", bounds.back()));
  }
  const auto summary = [&] {
    sketch.add("FACETED_BREP('',{})", sketch.shell(faces));
    return sketch.summary();
  };
  SECTION("sound") {
    CHECK_THAT(summary(), Equals(""));
    const shape::BodyMeasures measures = sketch.measures();
    CHECK(measures.volume == Approx(1000));
    CHECK(measures.area == Approx(600));
    CHECK(length(measures.centroid - space::Vector{5, 5, 5}) < 1e-9);
  }
  SECTION("open") {
    faces.pop_back();
    CHECK(summary().starts_with("open_closed_shell#"));
  }
  SECTION("a facet is turned") {
    sketch.flip(bounds[1]);
    CHECK(summary() == "inconsistent_adjacent_face_normals" + faces[1]);
  }
  SECTION("all are turned") {
    for (const std::string& bound : bounds) sketch.flip(bound);
    CHECK(summary().starts_with("inconsistent_face_and_closed_shell_normals#"));
  }
  SECTION("a facet is bent") {
    sketch.record(points[7]) = "CARTESIAN_POINT('',(10.,10.,11.))";
    CHECK(contains(summary() + ' ', "gap_between_vertex_and_base_surface" + faces[1] + ' '));
  }
}

TEST_CASE("Tessellated solids are checked and measured, with no module", "[shape]") {
  Sketch sketch;
  const Cube cube;
  const shape::Options no_module = {.module_path = "/nonexistent"};
  Names faces;
  // Each face has points of its own, which `jitter` moves apart.
  const auto add_face = [&](std::size_t side, const std::string& strips, const std::string& fans,
                            double jitter = 0) {
    Names points;
    for (const int corner : Cube::sides.at(side)) {
      points.push_back(Sketch::triple(cube.corner(corner) + space::Vector{jitter, 0, 0}));
    }
    const std::string list = sketch.add("COORDINATES_LIST('',4,{})", Sketch::list(points));
    faces.push_back(sketch.add("COMPLEX_TRIANGULATED_FACE('',{},4,(),$,(1,2,3,4),({}),({}))", list,
                               strips, fans));
  };
  const auto finish = [&] { return sketch.add("TESSELLATED_SOLID('',{},$)", Sketch::list(faces)); };
  for (std::size_t side = 1; side < 6; ++side) add_face(side, "(1,2,4,3)", "");
  SECTION("sound") {
    add_face(0, "", "(1,2,3,4)");
    finish();
    CHECK_THAT(sketch.summary(no_module), Equals(""));
    CHECK(sketch.measures({}, no_module).volume == Approx(1000));
    CHECK(sketch.measures({}, no_module).area_centroid.z == Approx(5));
  }
  SECTION("a crack within the uncertainty") {
    add_face(0, "", "(1,2,3,4)", 1e-7);
    finish();
    CHECK_THAT(sketch.summary(), Equals(""));
  }
  SECTION("a triangle is missing") {
    add_face(0, "", "(1,2,3)");
    const std::string solid = finish();
    CHECK(sketch.summary() == "open_closed_shell" + solid);
  }
  SECTION("a face is turned") {
    add_face(0, "", "(4,3,2,1)");
    finish();
    CHECK(contains(sketch.summary(), "inconsistent_adjacent_face_normals" + faces.back()));
  }
  SECTION("a corner is not there") {
    add_face(0, "", "(1,2,3,5)");
    finish();
    CHECK(sketch.summary() == "erroneous_tessellation" + faces.back());
  }
}

}  // namespace
}  // namespace stepdb::testing
