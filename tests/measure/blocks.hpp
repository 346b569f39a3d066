#pragma once

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "product/design.hpp"
#include "space/vector.hpp"
#include "stepdb/repository.hpp"

namespace stepdb::testing {

/// Writes assemblies of blocks, whose measures can be worked out in the head.
class Blocks : public Design {
 public:
  Blocks()
      : millimetre(add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")),
        inch(add(
            fmt::format("(CONVERSION_BASED_UNIT('INCH',{})LENGTH_UNIT()NAMED_UNIT({}))",
                        add("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4)," + millimetre + ')'),
                        add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")))),
        origin(frame({})) {}

  std::string point(const space::Vector& at, const std::string& name = "") {
    return add(fmt::format("CARTESIAN_POINT('{}',{})", name, triple(at)));
  }
  std::string direction(const space::Vector& along) {
    return add("DIRECTION(''," + triple(along) + ')');
  }
  /// Turned about z by `angle`, in radians.
  std::string frame(const space::Vector& at, double angle = 0) {
    return add(fmt::format("AXIS2_PLACEMENT_3D('',{},{},{})", point(at), direction({0, 0, 1}),
                           direction({std::cos(angle), std::sin(angle), 0})));
  }
  std::string context(const std::string& unit) {
    return add(fmt::format("(GEOMETRIC_REPRESENTATION_CONTEXT(3){}REPRESENTATION_CONTEXT('',''))",
                           unit.empty() ? "" : "GLOBAL_UNIT_ASSIGNED_CONTEXT((" + unit + "))"));
  }
  std::string power(const std::string& unit, int exponent) {
    return add("DERIVED_UNIT((" + add(fmt::format("DERIVED_UNIT_ELEMENT({},{}.)", unit, exponent)) +
               "))");
  }

  /// A faceted solid from the origin to `size`.
  std::string block(const space::Vector& size) {
    std::vector<std::string> points;
    for (const space::Vector& corner : corners(size)) points.push_back(point(corner));
    std::vector<std::string> faces;
    for (const auto& [a, b, c, d] : sides) {
      const std::string loop = add(
          fmt::format("POLY_LOOP('',({},{},{},{}))", points[a], points[b], points[c], points[d]));
      faces.push_back(add("FACE('',(" + add("FACE_OUTER_BOUND(''," + loop + ",.T.)") + "))"));
    }
    return add("FACETED_BREP(''," + add("CLOSED_SHELL('',(" + join(faces, ",") + "))") + ')');
  }

  /// The same as triangles.
  std::string mesh(const space::Vector& size) {
    std::vector<std::string> points;
    for (const space::Vector& corner : corners(size)) points.push_back(triple(corner));
    std::vector<std::string> triangles;
    for (const auto& [a, b, c, d] : sides)
      triangles.push_back(fmt::format("({0},{1},{2}),({0},{2},{3})", a + 1, b + 1, c + 1, d + 1));
    const std::string face = add(fmt::format(
        "TRIANGULATED_FACE('',{},8,(),$,(),({}))",
        add("COORDINATES_LIST('',8,(" + join(points, ",") + "))"), join(triangles, ",")));
    return add("TESSELLATED_SOLID('',(" + face + "),$)");
  }

  std::string representation(const std::string& items, const std::string& unit) {
    return add(fmt::format("SHAPE_REPRESENTATION('',({}),{})", items, context(unit)));
  }
  /// The part's product_definition_shape.
  std::string shape_of(const std::string& id) {
    std::string& shape = shapes_[id];
    if (shape.empty()) shape = add("PRODUCT_DEFINITION_SHAPE('',''," + part(id) + ')');
    return shape;
  }
  void give(const std::string& id, const std::string& items, const std::string& unit) {
    representations_[id] = representation(origin + (items.empty() ? "" : ",") + items, unit);
    add(fmt::format("SHAPE_DEFINITION_REPRESENTATION({},{})", shape_of(id), representations_[id]));
  }

  /// A part with no shape yet gets an empty one. Returns the use's product_definition_shape.
  std::string place(const std::string& parent, const std::string& child, const space::Vector& at,
                    double angle = 0) {
    for (const std::string& id : {parent, child}) {
      if (!representations_.contains(id)) give(id, "", millimetre);
    }
    std::string shape = add("PRODUCT_DEFINITION_SHAPE('',''," +
                            add(fmt::format("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,{},{},$)",
                                            part(parent), part(child))) +
                            ')');
    const std::string relationship = add(fmt::format(
        "(REPRESENTATION_RELATIONSHIP('',$,{},{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({}"
        ")"
        "SHAPE_REPRESENTATION_RELATIONSHIP())",
        representations_[child], representations_[parent],
        add(fmt::format("ITEM_DEFINED_TRANSFORMATION('',$,{},{})", origin, frame(at, angle)))));
    add(fmt::format("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({},{})", relationship, shape));
    return shape;
  }

  /// `family` is geometric, assembly or tessellated.
  void state(const std::string& subject, const std::string& items,
             const std::string& family = "geometric") {
    add(fmt::format(
        "PROPERTY_DEFINITION_REPRESENTATION({},{})",
        add(fmt::format("PROPERTY_DEFINITION('{} validation property','',{})", family, subject)),
        add(fmt::format("REPRESENTATION('',({}),{})", items, context(millimetre)))));
  }
  std::string volume(double size, const std::string& unit) {
    return add(fmt::format("MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE({:#}),{})",
                           size, power(unit, 3)));
  }
  std::string area(double size, const std::string& name = "surface area measure") {
    return add(fmt::format("MEASURE_REPRESENTATION_ITEM('{}',AREA_MEASURE({:#}),{})", name, size,
                           power(millimetre, 2)));
  }

  /// Imports it as "top".
  Measurement measured(const Scratch& folder) const {
    return Repository(import_into(folder, "top")).model("top").measure();
  }

  const std::string millimetre;
  const std::string inch;
  const std::string origin;

 private:
  /// Anticlockwise from outside.
  static constexpr std::array<std::array<int, 4>, 6> sides = {
      {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}}};

  static std::vector<space::Vector> corners(const space::Vector& size) {
    std::vector<space::Vector> all;
    all.reserve(8);
    for (int i = 0; i < 8; ++i)
      all.push_back({(i & 1) * size.x, (i >> 1 & 1) * size.y, (i >> 2) * size.z});
    return all;
  }
  static std::string triple(const space::Vector& numbers) {
    return fmt::format("({:.17E},{:.17E},{:.17E})", numbers.x, numbers.y, numbers.z);
  }

  std::map<std::string, std::string> shapes_;
  std::map<std::string, std::string> representations_;
};

}  // namespace stepdb::testing
