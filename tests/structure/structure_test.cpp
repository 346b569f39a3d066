// The ways in which files give a part its shape and a use its place.

#include "structure/structure.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "product/design.hpp"
#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/populations.hpp"

namespace stepdb::testing {
namespace {

using structure::Structure;

Structure read(const Design& design) {
  return structure::structure_of(
      population_of(Input::from_memory("design.stp", design.text()), core_schema()));
}

std::string place_text(const space::Transform& place) {
  const space::Vector at = place.origin + space::Vector();
  return at.y == 0 ? fmt::format("{:g}", at.x) : fmt::format("{:g},{:g}", at.x, at.y);
}

/// "parent>child@x" for each occurrence, then "part:x" for each body.
std::string summary_of(const Structure& structure) {
  std::vector<std::string> words;
  for (const structure::Occurrence& each : structure.occurrences) {
    words.push_back(fmt::format("{}>{}@{}{}", structure.parts[each.parent].id,
                                structure.parts[each.child].id,
                                each.placement ? place_text(*each.placement) : "?",
                                each.quantity == 1 ? "" : fmt::format("*{}", each.quantity)));
  }
  for (const structure::Part& part : structure.parts) {
    for (const structure::ShapeItem& body : part.bodies)
      words.push_back(fmt::format("{}:{}", part.id, place_text(body.placement)));
  }
  return join(words, " ");
}

/// `problem` is some of the message of the only one, or "" if there is to be none.
void check_reading(const Design& design, const std::string& summary,
                   const std::string& problem = "") {
  const Structure structure = read(design);
  CHECK(summary_of(structure) == summary);
  std::vector<std::string> messages;
  for (const structure::Problem& each : structure.problems) messages.push_back(each.message);
  CAPTURE(messages);
  REQUIRE(messages.size() == (problem.empty() ? 0 : 1));
  CHECK(contains(join(messages, ""), problem));
}

std::string relate_shapes(Design& design, const std::string& first, const std::string& second) {
  return design.add(fmt::format("SHAPE_REPRESENTATION_RELATIONSHIP('',$,{},{})", first, second));
}

/// A peg, whose datum is at 2 mm, and a rack that has no shape yet.
struct Rack : Design {
  std::string rack = part("rack");
  std::string peg = part("peg");
  std::string datum = placement(2);
  std::string solid = ball(1);
  std::string peg_shape = state(peg, representation(datum + ',' + solid));

  std::string peg_at(double x) { return mapped(peg_shape, placement(x)); }
};

TEST_CASE("A relationship places a use, whichever way round it is written", "[structure]") {
  Rack design;
  const std::string hole = design.placement(5, "0.,1.,0.");
  const std::string rack = design.state(design.rack, design.representation(hole, ".CENTI."));
  const bool is_rack_first = GENERATE(false, true);
  const bool is_hole_first = GENERATE(false, true);
  const std::string transformation = is_hole_first ? design.transformation(hole, design.datum)
                                                   : design.transformation(design.datum, hole);
  design.place(design.usage(design.rack, design.peg, "1"),
               is_rack_first ? design.relationship(rack, design.peg_shape, transformation)
                             : design.relationship(design.peg_shape, rack, transformation));
  check_reading(design, "rack>peg@50,-2 peg:0");
}

TEST_CASE("A placement that is not tied to its usage is found", "[structure]") {
  Rack design;
  const std::string rack = design.state(design.rack, design.representation(design.placement(0)));
  const auto at = [&](double x) {
    return design.relationship(design.peg_shape, rack,
                               design.transformation(design.datum, design.placement(x)));
  };
  SECTION("through the component's own shape") {
    design.use("rack", "peg", 2).place(design.peg, at(12));
    design.place(design.peg, at(22));
    check_reading(design, "rack>peg@10 rack>peg@20 peg:0");
  }
  SECTION("through an occurrence of AP242") {
    const std::string occurrence =
        design.add("PRODUCT_DEFINITION_OCCURRENCE('1',$,$," + design.peg + ",$)");
    design.usage(design.rack, occurrence, "1");
    design.place(occurrence, at(12));
    check_reading(design, "rack>peg@10 peg:0");
  }
  SECTION("as a relationship with no transformation") {
    relate_shapes(design.use("rack", "peg"), rack, design.peg_shape);
    check_reading(design, "rack>peg@0 peg:0");
  }
}

TEST_CASE("An operator may scale and mirror a use", "[structure]") {
  Rack design;
  const std::string origin = design.add("CARTESIAN_POINT('',(7.,0.,0.))");
  const std::string down = design.add("DIRECTION('',(0.,-1.,0.))");
  const std::string mirror = design.add(
      fmt::format("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,$,{},{},2.,$)", down, origin));
  if (GENERATE(false, true)) {
    design.state(design.rack, design.representation(design.mapped(design.peg_shape, mirror)));
  } else {
    const std::string rack = design.state(design.rack, design.representation(design.placement(0)));
    design.place(design.usage(design.rack, design.peg, "1"),
                 design.relationship(design.peg_shape, rack, mirror));
  }
  check_reading(design, "rack>peg@7 peg:0");
  CHECK(read(design).occurrences.at(0).placement.value_or(space::Transform()).determinant() == -8);
}

TEST_CASE("A mapped item and its usage count once", "[structure]") {
  Rack design;
  const std::string near = design.peg_at(10);
  const std::string far = design.peg_at(20);
  const std::string hole = design.placement(22);
  const std::string rack =
      design.state(design.rack, design.representation(join({near, far, hole}, ",")));
  const auto use = [&] { return design.usage(design.rack, design.peg, "1"); };
  const auto place_at = [&](const std::string& target) {
    return design.relationship(design.peg_shape, rack, design.transformation(design.datum, target));
  };

  SECTION("with no usage") {
    check_reading(design, "rack>peg@10 rack>peg@20 peg:0");
  }
  SECTION("with usages that are tied to nothing") {
    design.use("rack", "peg", GENERATE(1, 2));
    check_reading(design, "rack>peg@10 rack>peg@20 peg:0");
  }
  SECTION("with more usages than items") {
    design.use("rack", "peg", 3);
    check_reading(design, "rack>peg@10 rack>peg@20 rack>peg@? peg:0", "with no placement");
  }
  SECTION("with a usage whose own shape lists the item") {
    design.state(use(), design.representation(far));
    check_reading(design, "rack>peg@20 rack>peg@10 peg:0");
  }
  SECTION("with a relationship to the same place") {
    design.place(use(), place_at(hole));
    check_reading(design, "rack>peg@20 rack>peg@10 peg:0");
  }
  SECTION("with relationships, of which one disagrees") {
    design.place(use(), place_at(hole));
    design.place(use(), place_at(design.placement(92)));
    check_reading(design, "rack>peg@20 rack>peg@90 peg:0", "gives a second place");
  }
  SECTION("with one usage that has a quantity") {
    const std::string two = design.add("MEASURE_WITH_UNIT(COUNT_MEASURE(2.),$)");
    design.add(fmt::format("QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('1','',$,{},{},$,{})", design.rack,
                           design.peg, two));
    check_reading(design, "rack>peg@10 rack>peg@20 peg:0");
  }
}

TEST_CASE("A pattern that belongs to no part multiplies what it holds", "[structure]") {
  Rack design;
  const std::string row = design.representation(design.peg_at(1) + ',' + design.ball(3));
  const std::string first = design.mapped(row, design.placement(10));
  design.state(design.rack,
               design.representation(first + ',' + design.mapped(row, design.placement(20))));
  check_reading(design, "rack>peg@11 rack>peg@21 rack:10 rack:20 peg:0");
}

TEST_CASE("A part that is made from another has that shape, and no component", "[structure]") {
  Rack design;
  design.state(design.rack, design.representation(design.peg_at(4)));
  design.add(fmt::format("MAKE_FROM_USAGE_OPTION('','',$,{},{},1,'',$)", design.rack, design.peg));
  check_reading(design, "rack:4 peg:0");
  CHECK(read(design).roots == std::vector<std::size_t>{0});
}

TEST_CASE("A part has each of its bodies once, however they are tied to it", "[structure]") {
  Design design;
  const std::string origin = design.placement(0);
  const std::string own = design.state(design.part("p"), design.representation(origin));
  const std::string solid = design.ball(1);
  const std::string other = design.representation(solid + ',' + origin);
  const auto add_aspect = [&](const std::string& item) {
    const std::string aspect =
        design.add("SHAPE_ASPECT('',$," + design.shape_of(design.part("p")) + ",.T.)");
    const std::string property = design.add("PROPERTY_DEFINITION('',$," + aspect + ')');
    design.add(fmt::format("SHAPE_DEFINITION_REPRESENTATION({},{})", property,
                           design.representation(item)));
  };

  SECTION("by relationships in a ring, and by an aspect") {
    const std::string middle = design.representation(solid);
    relate_shapes(design, own, middle);
    relate_shapes(design, other, middle);
    relate_shapes(design, other, own);
    add_aspect(solid);
    add_aspect(design.add("SHELL_BASED_SURFACE_MODEL('',())"));
    check_reading(design, "p:0");
  }
  SECTION("by an aspect alone") {
    add_aspect(solid);
    check_reading(design, "p:0");
  }
  SECTION("by transformations, in either direction") {
    design.relationship(other, own, design.transformation(origin, design.placement(3)));
    design.relationship(own, other, design.transformation(design.placement(8), origin));
    check_reading(design, "p:3 p:8");
  }
  SECTION("but not as supplemental geometry") {
    design.add(
        fmt::format("CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP('',$,{},{})", own, other));
    check_reading(design, "");
  }
  SECTION("and its tessellation apart, unless that is all it has") {
    relate_shapes(design, own, design.representation(design.add("TESSELLATED_SOLID('',(),$)")));
    CHECK(read(design).parts.at(0).bodies.at(0).is_tessellated);
    relate_shapes(design, own, other);
    check_reading(design, "p:0");
    CHECK(read(design).parts.at(0).second_forms.size() == 1);
  }
  SECTION("and none of a part that shares one of its representations") {
    relate_shapes(design, own, other);
    relate_shapes(design, other,
                  design.state(design.part("q"), design.representation(design.ball(2))));
    check_reading(design, "p:0 q:0 q:0");
  }
}

TEST_CASE("An assembly's own bodies are those that its components lack", "[structure]") {
  Rack design;
  design.state(design.rack,
               design.representation(join({design.peg_at(3), design.solid, design.ball(9)}, ",")));
  check_reading(design, "rack>peg@3 rack:0 peg:0");
}

TEST_CASE("What cannot be followed is said", "[structure]") {
  Rack design;
  SECTION("a placement that cannot be read") {
    design.state(design.rack, design.representation(design.mapped(design.peg_shape, "#999")));
    check_reading(design, "rack>peg@? peg:0", "with no placement that can be read");
  }
  SECTION("an item that is not there") {
    design.state(design.rack, design.representation("#999"));
    check_reading(design, "peg:0", "the shape of rack is incomplete");
  }
  SECTION("a shape in another's, with no usage") {
    design.relationship(design.peg_shape,
                        design.state(design.rack, design.representation(design.datum)),
                        design.transformation(design.datum, design.datum));
    check_reading(design, "peg:0", "no usage makes it a component");
    design.use("rack", "peg");
    check_reading(design, "rack>peg@0 peg:0");
  }
  SECTION("a representation that maps itself") {
    const std::string own = design.state(design.rack, design.representation(design.datum));
    relate_shapes(design, own, design.representation(design.mapped(own, design.datum)));
    check_reading(design, "peg:0", "maps a representation into itself");
  }
  SECTION("a shape that doubles forty times") {
    std::string shape = design.representation(design.datum);
    for (int level = 0; level < 40; ++level) {
      const std::string first = design.mapped(shape, design.datum);
      shape = design.representation(join({first, design.mapped(shape, design.datum)}, ","));
    }
    design.state(design.rack, shape);
    check_reading(design, "peg:0", "repeats more items than can be followed");
  }
}

}  // namespace
}  // namespace stepdb::testing
