#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <vector>

#include "shape/shape.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/populations.hpp"

namespace stepdb::testing {

/// Writes the records of one body. Each call returns the name of what it made, such as "#12".
class Sketch {
 public:
  using Name = std::string;
  using Names = std::vector<Name>;
  using Vector = space::Vector;

  std::string length_unit = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";

  template <typename... Values>
  Name add(const std::string& pattern, const Values&... values) {
    records_.push_back(fmt::format(fmt::runtime(pattern), values...));
    return fmt::format("#{}", records_.size());
  }

  std::string& record(const Name& name) { return records_.at(std::stoul(name.substr(1)) - 1); }
  /// Turns the last flag of a record.
  void flip(const Name& name) {
    char& flag = record(name).at(record(name).size() - 3);
    flag = flag == 'T' ? 'F' : 'T';
  }

  static std::string triple(const Vector& v) {
    return fmt::format("({:.15e},{:.15e},{:.15e})", v.x, v.y, v.z);
  }
  static std::string list(const Names& names) { return fmt::format("({})", fmt::join(names, ",")); }
  static const char* flag(bool value) { return value ? ".T." : ".F."; }

  Name point(const Vector& at) { return add("CARTESIAN_POINT('',{})", triple(at)); }
  Name direction(const Vector& along) { return add("DIRECTION('',{})", triple(along)); }
  Name vertex(const Vector& at) { return add("VERTEX_POINT('',{})", point(at)); }
  Name axes(const Vector& at, const Vector& z = {0, 0, 1}) {
    const Name location = point(at);
    return add("AXIS2_PLACEMENT_3D('',{},{},$)", location, direction(z));
  }
  Name plane(const Vector& at, const Vector& normal) {
    return add("PLANE('',{})", axes(at, normal));
  }
  Name line(const Vector& from, const Vector& to) {
    const Name start = point(from);
    return add("LINE('',{},{})", start, add("VECTOR('',{},1.)", direction(to - from)));
  }
  Name edge(const Name& start, const Name& end, const Name& curve) {
    return add("EDGE_CURVE('',{},{},{},.T.)", start, end, curve);
  }
  /// A whole circle about the z axis.
  Name ring(double radius, double z) {
    const Name on_it = vertex({radius, 0, z});
    return edge(on_it, on_it, add("CIRCLE('',{},{:e})", axes({0, 0, z}), radius));
  }
  /// An edge that has '-' before its name is run backward.
  Name bound(const Names& edges) {
    Names uses;
    for (const Name& each : edges) {
      const bool is_forward = each[0] != '-';
      uses.push_back(
          add("ORIENTED_EDGE('',*,*,{},{})", each.substr(is_forward ? 0 : 1), flag(is_forward)));
    }
    return add("FACE_BOUND('',{},.T.)", add("EDGE_LOOP('',{})", list(uses)));
  }
  Name tip(const Vector& at) {
    return add("FACE_BOUND('',{},.T.)", add("VERTEX_LOOP('',{})", vertex(at)));
  }
  Name face(const Names& bounds, const Name& surface, bool same_sense = true) {
    return add("ADVANCED_FACE('',{},{},{})", list(bounds), surface, flag(same_sense));
  }
  Name shell(const Names& faces) { return add("CLOSED_SHELL('',{})", list(faces)); }
  Name solid(const Names& faces) { return add("MANIFOLD_SOLID_BREP('',{})", shell(faces)); }

  /// The body is the last record.
  std::string text() const {
    Sketch whole = *this;
    const Name body = fmt::format("#{}", records_.size());
    const Name unit = whole.add("{}", length_unit);
    const Name uncertainty =
        whole.add("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-5),{},'','')", unit);
    const Name context = whole.add(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({}))"
        "GLOBAL_UNIT_ASSIGNED_CONTEXT(({}))REPRESENTATION_CONTEXT('',''))",
        uncertainty, unit);
    whole.add("SHAPE_REPRESENTATION('',({}),{})", body, context);
    std::string lines;
    for (std::size_t i = 0; i < whole.records_.size(); ++i) {
      lines += fmt::format("#{}={};\n", i + 1, whole.records_[i]);
    }
    return step_file(lines);
  }

  mapping::Population population() const {
    return population_of(Input::from_memory("sketch", text()), core_schema());
  }

  std::vector<Finding> findings(const shape::Options& options = {}) const {
    return shape::check_shapes(population(), {}, options);
  }

  /// "rule#instance" for each finding, with '~' after a warning and '!' after what was not checked.
  std::string summary(const shape::Options& options = {}) const {
    Names parts;
    for (const Finding& finding : findings(options)) {
      const bool is_checked = finding.outcome == Outcome::violated;
      const char* mark = finding.severity == Severity::error ? "" : "~";
      parts.push_back(fmt::format("{}#{}{}", finding.rule, finding.instance.value_or(0),
                                  is_checked ? mark : "!"));
    }
    return fmt::format("{}", fmt::join(parts, " "));
  }

  shape::BodyMeasures measures(const space::Transform& placement = {},
                               const shape::Options& options = {}) const {
    const mapping::Population model = population();
    const auto body = static_cast<mapping::Index>(records_.size() - 1);
    const auto representation = static_cast<mapping::Index>(model.instances.size() - 1);
    return shape::measure_bodies(model, {{body, representation, {placement}}}, options).front();
  }

 private:
  Names records_;
};

/// A cube with one corner at `low`. Bit 0 of a corner's number is x, bit 1 y and bit 2 z.
struct Cube {
  static constexpr std::array<std::array<int, 4>, 6> sides = {
      {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}}};

  space::Vector low;
  double size = 10;

  space::Vector corner(int number) const {
    const auto along = [&](int bit) { return number / bit % 2 == 1 ? size : 0; };
    return low + space::Vector{along(1), along(2), along(4)};
  }

  /// What exact() made.
  Sketch::Names vertices;
  std::map<std::pair<int, int>, Sketch::Name> edges;
  Sketch::Names bounds;
  Sketch::Names faces;

  /// A vertex or an edge that is there already is shared.
  const Sketch::Names& exact(Sketch& sketch) {
    vertices.resize(8);
    for (int i = 0; i < 8; ++i) {
      if (vertices[i].empty()) vertices[i] = sketch.vertex(corner(i));
    }
    for (const auto& side : sides) {
      Sketch::Names uses;
      for (std::size_t i = 0; i < 4; ++i) {
        const auto [from, to] = std::minmax(side.at(i), side.at((i + 1) % 4));
        Sketch::Name& edge = edges[{from, to}];
        if (edge.empty())
          edge = sketch.edge(vertices[from], vertices[to], sketch.line(corner(from), corner(to)));
        uses.push_back(from == side.at(i) ? edge : '-' + edge);
      }
      bounds.push_back(sketch.bound(uses));
      const space::Vector origin = corner(side[0]);
      faces.push_back(sketch.face(
          {bounds.back()},
          sketch.plane(origin, cross(corner(side[1]) - origin, corner(side[3]) - origin))));
    }
    return faces;
  }
};

}  // namespace stepdb::testing
