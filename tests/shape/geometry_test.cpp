#include <functional>
#include <numbers>

#include "shape/sketch.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

using std::numbers::pi;

/// A solid about the z axis with no seams, as Parasolid writes them. `make` returns its faces.
struct Turned {
  const char* name;
  double volume;
  double height;
  std::function<Sketch::Names(Sketch&)> make;
};

/// A face on `surface` between two rings, or above one, and the discs that close them.
Sketch::Names capped(Sketch& sketch, const std::string& surface, double radius,
                     double top_radius = 0, double top = 0) {
  const std::string low = sketch.ring(radius, 0);
  Sketch::Names bounds = {sketch.bound({low})};
  Sketch::Names faces = {"",
                         sketch.face({sketch.bound({'-' + low})}, sketch.plane({}, {0, 0, -1}))};
  if (top_radius > 0) {
    const std::string high = sketch.ring(top_radius, top);
    bounds.push_back(sketch.bound({'-' + high}));
    faces.push_back(sketch.face({sketch.bound({high})}, sketch.plane({0, 0, top}, {0, 0, 1})));
  }
  faces[0] = sketch.face(bounds, surface);
  return faces;
}

std::string revolved(Sketch& sketch, const std::string& curve) {
  const std::string origin = sketch.point({});
  return sketch.add("SURFACE_OF_REVOLUTION('',{},{})", curve,
                    sketch.add("AXIS1_PLACEMENT('',{},{})", origin, sketch.direction({0, 0, 1})));
}

/// Closed in u, with a pole at the end of v.
std::string spline_cone(Sketch& sketch) {
  Sketch::Names rows;
  Sketch::Names weights;
  const std::string tip = sketch.point({0, 0, 3});
  for (int i = 0; i <= 8; ++i) {
    const double weight = i % 2 == 0 ? 1 : std::sqrt(0.5);
    const space::Vector outward = {std::cos(i * pi / 4), std::sin(i * pi / 4), 0};
    rows.push_back(Sketch::list({sketch.point(outward * (3 / weight)), tip}));
    weights.push_back(fmt::format("({0:.15e},{0:.15e})", weight));
  }
  return sketch.add(
      "(BOUNDED_SURFACE()B_SPLINE_SURFACE(2,1,{},.UNSPECIFIED.,.T.,.F.,.F.)BEZIER_SURFACE()"
      "GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({})REPRESENTATION_ITEM('')SURFACE()"
      ")",
      Sketch::list(rows), Sketch::list(weights));
}

std::vector<Turned> turned_solids() {
  const auto on = [](const char* pattern, space::Vector centre = {},
                     space::Vector axis = {0, 0, 1}) {
    return [=](Sketch& sketch) { return sketch.add(pattern, sketch.axes(centre, axis)); };
  };
  const auto cylinder = on("CYLINDRICAL_SURFACE('',{},3.)");
  const auto cone = on("CONICAL_SURFACE('',{},3.,0.785398163397448)", {}, {0, 0, -1});
  const auto sphere = on("SPHERICAL_SURFACE('',{},3.)");
  const auto lying_sphere = on("SPHERICAL_SURFACE('',{},3.)", {}, {1, 0, 0});
  const auto high_sphere = on("SPHERICAL_SURFACE('',{},5.)", {0, 0, 4});
  const auto torus = on("TOROIDAL_SURFACE('',{},3.,1.)");
  const auto apple = on("DEGENERATE_TOROIDAL_SURFACE('',{},1.,2.,.T.)");
  const auto lemon = on("DEGENERATE_TOROIDAL_SURFACE('',{},3.,5.,.F.)");
  return {
      {"cylinder", 36 * pi, 4, [=](Sketch& s) { return capped(s, cylinder(s), 3, 3, 4); }},
      {"cone", 9 * pi, 3, [=](Sketch& s) { return capped(s, cone(s), 3); }},
      {"frustum", 26 * pi / 3, 2, [=](Sketch& s) { return capped(s, cone(s), 3, 1, 2); }},
      {"hemisphere", 18 * pi, 3, [=](Sketch& s) { return capped(s, sphere(s), 3); }},
      {"hemisphere cut through its poles", 18 * pi, 3,
       [=](Sketch& s) { return capped(s, lying_sphere(s), 3); }},
      {"most of a ball", 162 * pi, 9, [=](Sketch& s) { return capped(s, high_sphere(s), 3); }},
      {"ball", 36 * pi, 3,
       [=](Sketch& s) {
         return Sketch::Names{s.face({s.tip({0, 0, 3})}, sphere(s))};
       }},
      {"ring", 6 * pi * pi, 1,
       [=](Sketch& s) {
         return Sketch::Names{s.face({s.tip({4, 0, 0})}, torus(s))};
       }},
      {"rounded disc", pi * (29 / 3.0 + 1.5 * pi), 1,
       [=](Sketch& s) { return capped(s, torus(s), 4, 3, 1); }},
      {"half an apple", pi * (22 / 3.0 + 2 * pi), 2,
       [=](Sketch& s) { return capped(s, apple(s), 3, 1, 2); }},
      {"slice of a lemon", pi * (57 - 75 * std::asin(0.6)), 3,
       [=](Sketch& s) { return capped(s, lemon(s), 2, 1, 3); }},
      {"revolved line", 26 * pi / 3, 2,
       [](Sketch& s) {
         return capped(s, revolved(s, s.line({3, 0, 0}, {1, 0, 2})), 3, 1, 2);
       }},
      {"revolved polyline", 9 * pi, 3,
       [](Sketch& s) {
         return capped(s,
                       revolved(s, s.add("POLYLINE('',{})",
                                         Sketch::list({s.point({3, 0, 0}), s.point({0, 0, 3})}))),
                       3);
       }},
      {"revolved arc", 18 * pi, 3,
       [](Sketch& s) {
         const std::string circle = s.add("CIRCLE('',{},3.)", s.axes({}, {0, -1, 0}));
         return capped(s,
                       revolved(s, s.add("TRIMMED_CURVE('',{},(PARAMETER_VALUE(-1.5707963267949)),("
                                         "{}),.T.,.UNSPECIFIED.)",
                                         circle, s.point({0, 0, 3}))),
                       3);
       }},
      {"B-spline cone", 9 * pi, 3, [](Sketch& s) { return capped(s, spline_cone(s), 3); }},
      {"extruded circle", 36 * pi, 4,
       [](Sketch& s) {
         const std::string circle = s.add("CIRCLE('',{},3.)", s.axes({}));
         const std::string along = s.add("VECTOR('',{},2.)", s.direction({0, 0, 1}));
         return capped(s, s.add("SURFACE_OF_LINEAR_EXTRUSION('',{},{})", circle, along), 3, 3, 4);
       }},
      {"offset cylinder", 64 * pi, 4,
       [=](Sketch& s) {
         return capped(s, s.add("OFFSET_SURFACE('',{},1.,.F.)", cylinder(s)), 4, 4, 4);
       }},
  };
}

TEST_CASE("Solids of revolution are sound, and have the volumes of their formulas", "[shape]") {
  for (const Turned& solid : turned_solids()) {
    INFO(solid.name);
    Sketch sketch;
    sketch.solid(solid.make(sketch));
    CHECK_THAT(sketch.summary(), Equals(""));
    const shape::BodyMeasures measures = sketch.measures();
    CHECK_THAT(measures.failure, Equals(""));
    if (!measures.failure.empty()) continue;
    CHECK(measures.volume == Approx(solid.volume).epsilon(1e-5));
    CHECK(std::hypot(measures.centroid.x, measures.centroid.y) < 1e-4);
    CHECK(measures.boxes.at(0).high.z == Approx(solid.height).epsilon(1e-5));
  }
}

TEST_CASE("A curved face that is inside out is an error, and names the place", "[shape]") {
  for (const Turned& solid : turned_solids()) {
    // A lemon may look either way.
    const std::string_view name = solid.name;
    if (name == "slice of a lemon") continue;
    INFO(name);
    Sketch sketch;
    const Sketch::Names faces = solid.make(sketch);
    sketch.flip(faces[0]);
    const std::string shell = sketch.shell(faces);
    sketch.add("MANIFOLD_SOLID_BREP('',{})", shell);
    const std::string found = sketch.summary();
    INFO(found);
    CHECK((found == "inconsistent_face_and_surface_normals" + faces[0] ||
           found == "inconsistent_face_and_closed_shell_normals" + shell));
  }
}

TEST_CASE("A box is tight under any placement", "[shape]") {
  Sketch sketch;
  sketch.solid(capped(sketch, sketch.add("SPHERICAL_SURFACE('',{},3.)", sketch.axes({})), 3));
  // Turned by 60 degrees about x, mirrored in x, doubled and shifted.
  const double root = std::sqrt(3.0);
  const space::Box box =
      sketch.measures({{-2, 0, 0}, {0, 1, root}, {0, -root, 1}, {1, 0, 0}}).boxes.at(0);
  CHECK(length(box.low - space::Vector{-5, -6, -3 * root}) < 1e-4);
  CHECK(length(box.high - space::Vector{7, 3, 6}) < 1e-4);
}

TEST_CASE("A gap is a warning above the uncertainty, and an error above 0.1% of the size",
          "[shape]") {
  const auto with_corner_at = [](const char* z, const char* prefix = ".MILLI.") {
    Sketch sketch;
    sketch.length_unit = fmt::format("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({},.METRE.))", prefix);
    sketch.solid(Cube().exact(sketch));
    sketch.record("#1") = fmt::format("CARTESIAN_POINT('',(0.,0.,{}))", z);
    return sketch;
  };
  CHECK_THAT(with_corner_at("0.9E-5").summary(), Equals(""));
  CHECK_THAT(with_corner_at("0.017").summary(),
             Catch::Matchers::Matches(
                 R"(gap_between_vertex_and_base_surface#\d+~ gap_between_vertex_and_edge#2~)"));
  CHECK_THAT(with_corner_at("0.018").summary(),
             Catch::Matchers::Matches(
                 R"(gap_between_vertex_and_base_surface#\d+ gap_between_vertex_and_edge#2)"));
  CHECK(contains(with_corner_at("1.E300").summary(), "gap_between_vertex_and_edge#2"));
  CHECK(contains(with_corner_at("0.5", "$").findings().back().message,
                 "vertex #2 (point #1) lies 500 mm off curve"));
}

TEST_CASE("Edges must lie on their surfaces, and run along their curves", "[shape]") {
  Sketch sketch;
  SECTION("a line") {
    Cube cube;
    sketch.solid(cube.exact(sketch));
    sketch.flip(cube.edges[{0, 1}]);
    CHECK(sketch.summary() == "inconsistent_edge_and_curve_directions" + cube.edges[{0, 1}]);
  }
  SECTION("a curve that leaves its faces between its vertices") {
    Cube cube;
    const std::string curve = sketch.add(
        "BEZIER_CURVE('',2,{},.UNSPECIFIED.,.F.,.F.)",
        Sketch::list({sketch.point({}), sketch.point({5, 0, 1}), sketch.point({10, 0, 0})}));
    cube.vertices = {sketch.vertex({}), sketch.vertex({10, 0, 0})};
    cube.edges[{0, 1}] = sketch.edge(cube.vertices[0], cube.vertices[1], curve);
    sketch.solid(cube.exact(sketch));
    CHECK(sketch.summary() == "gap_between_edge_and_base_surface" + cube.faces[0]);
    CHECK(contains(sketch.findings().at(0).message, "0.5 mm"));
  }
  SECTION("a circle") {
    const Sketch::Names faces =
        capped(sketch, sketch.add("CYLINDRICAL_SURFACE('',{},3.)", sketch.axes({})), 3, 3, 4);
    sketch.solid(faces);
    REQUIRE(sketch.record("#11").starts_with("EDGE_CURVE"));
    sketch.flip("#11");
    CHECK(contains(sketch.summary(), "inconsistent_edge_and_curve_directions" + faces[0]));
    CHECK(contains(sketch.findings().at(0).message, "#11"));
  }
}

TEST_CASE("A hole lies within its face, and runs against the outer bound", "[shape]") {
  const auto washer = [](const char* way, double shift) {
    Sketch sketch;
    const std::string on_it = sketch.vertex({shift + 1, 0, 0});
    const std::string hole =
        sketch.edge(on_it, on_it, sketch.add("CIRCLE('',{},1.)", sketch.axes({shift, 0, 0})));
    const std::string face =
        sketch.face({sketch.bound({way + hole}), sketch.bound({sketch.ring(5, 0)})},
                    sketch.plane({}, {0, 0, 1}));
    sketch.add("SHELL_BASED_SURFACE_MODEL('',({}))", sketch.add("OPEN_SHELL('',({}))", face));
    const std::string summary = sketch.summary();
    return summary.substr(0, summary.find('#'));
  };
  CHECK_THAT(washer("-", 3.9), Equals(""));
  CHECK(washer("", 0) == "inconsistent_face_and_surface_normals");
  CHECK(washer("-", 8) == "wrongly_placed_loop");
}

TEST_CASE("A void looks inward, and is taken from the volume", "[shape]") {
  for (const bool is_reversed : {true, false}) {
    Sketch sketch;
    const std::string outer = sketch.shell(Cube().exact(sketch));
    const std::string inner = sketch.shell(Cube{{1, 1, 1}, 2}.exact(sketch));
    sketch.add("BREP_WITH_VOIDS('',{},({}))", outer,
               sketch.add("ORIENTED_CLOSED_SHELL('',*,{},{})", inner, Sketch::flag(!is_reversed)));
    CHECK(sketch.summary() == (is_reversed ? "" : "wrongly_oriented_void" + inner));
    CHECK(sketch.measures().volume == Approx(992));
    CHECK(sketch.measures().centroid.x == Approx((5000 - 16) / 992.0));
  }
}

TEST_CASE("A B-spline's degree, knots, poles and weights must fit together", "[shape]") {
  const auto cause = [](const char* degree, const char* knots, const char* weights = "1.,1.,1.") {
    Sketch sketch;
    Cube cube;
    const std::string curve = sketch.add(
        "(BOUNDED_CURVE()B_SPLINE_CURVE({},{},.UNSPECIFIED.,.F.,.F.)B_SPLINE_CURVE_WITH_KNOTS({},."
        "UNSPECIFIED.)"
        "CURVE()GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE(({}))REPRESENTATION_ITEM('')"
        ")",
        degree, Sketch::list({sketch.point({}), sketch.point({5, 0, 0}), sketch.point({10, 0, 0})}),
        knots, weights);
    cube.vertices = {sketch.vertex({}), sketch.vertex({10, 0, 0})};
    cube.edges[{0, 1}] = sketch.edge(cube.vertices[0], cube.vertices[1], curve);
    sketch.solid(cube.exact(sketch));
    if (sketch.summary().empty()) return std::string();
    CHECK(sketch.summary().starts_with("erroneous_b_spline_curve_definition" + curve));
    return sketch.findings().at(0).message;
  };
  CHECK_THAT(cause("2", "(3,3),(0.,1.)"), Equals(""));
  CHECK(contains(cause("3", "(3,3),(0.,1.)"), "degree is 3"));
  CHECK(contains(cause("2", "(3,2),(0.,1.)"), "take 6 knots, and it has 5"));
  CHECK(contains(cause("2", "(3,3),(1.,0.)"), "do not ascend"));
  CHECK(contains(cause("2", "(3,9999999999),(0.,1.)"), "multiplicity"));
  CHECK(contains(cause("2", "(3,1,2),(0.,1.,1.)"), "lists a knot twice"));
  CHECK(contains(cause("2", "(3,3),(0.,1.)", "1.,0.,1."), "not positive"));
  CHECK(contains(cause("2", "(3,3),(0.,1.)", "1.,1."), "2 weights for 3"));
}

TEST_CASE("A shape needs a length unit", "[shape]") {
  Sketch sketch;
  sketch.solid(Cube().exact(sketch));
  sketch.length_unit = "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))";
  CHECK(sketch.summary().starts_with("missing_length_unit#"));
  CHECK(contains(sketch.measures().failure, "no length unit"));
  sketch.length_unit = "CUBIT()";
  CHECK(sketch.summary().starts_with("unchecked_shape#"));
}

}  // namespace
}  // namespace stepdb::testing
