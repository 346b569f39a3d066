#include "shape/reading/geometry_reader.hpp"

#include <fmt/format.h>

#include "shape/reading/splines.hpp"
#include "shape/reading/values.hpp"

namespace stepdb::shape {
namespace {

using mapping::Node;

template <typename Read>
GeometryReader::Oriented read_or_report(const char* noun, const Node& owner, Faults& faults,
                                        Read read) {
  try {
    return read();
  } catch (const AlreadyReported&) {
    return {};
  } catch (const Unreadable& cause) {
    faults.add_unchecked(owner.number(),
                         fmt::format("the geometry of {} #{}", noun, owner.number()), cause.what());
    return {};
  }
}

/// Reads an instance into `list`, unless `places` has it.
template <typename Item, typename Read>
Place place_of(const Node& node, std::unordered_map<mapping::Index, Place>& places,
               std::vector<Item>& list, Read read) {
  if (const auto known = places.find(node.index()); known != places.end()) {
    if (known->second == nowhere) throw AlreadyReported("it is faulty");
    return known->second;
  }
  try {
    list.push_back(read());
  } catch (const AlreadyReported&) {
    places[node.index()] = nowhere;
    throw;
  }
  return places[node.index()] = static_cast<Place>(list.size() - 1);
}

}  // namespace

GeometryReader::Oriented GeometryReader::curve_of_edge(const Node& edge) {
  return read_or_report("edge", edge, faults_, [&] {
    bool same_sense = flag_in(edge, "same_sense");
    Node node = instance_in(edge, "edge_geometry");
    for (int depth = 0; node.is("surface_curve") || node.is("trimmed_curve"); ++depth) {
      require_shallow(node, depth);
      const bool is_trimmed = node.is("trimmed_curve");
      if (is_trimmed && !flag_in(node, "sense_agreement")) same_sense = !same_sense;
      node = instance_in(node, is_trimmed ? "basis_curve" : "curve_3d");
    }
    return Oriented{curve(node, 0), same_sense};
  });
}

GeometryReader::Oriented GeometryReader::surface_of_face(const Node& face) {
  return read_or_report("face", face, faults_, [&] {
    const Oriented found = surface(instance_in(face, "face_geometry"), 0);
    return Oriented{found.place, found.same_sense == flag_in(face, "same_sense")};
  });
}

Place GeometryReader::curve(const Node& node, int depth) {
  require_shallow(node, depth);
  if (node.is("surface_curve")) return curve(instance_in(node, "curve_3d"), depth + 1);
  return place_of(node, curves_, body_.curves, [&] {
    return Curve{node.number(), form_of_curve(node, depth + 1)};
  });
}

decltype(Curve::form) GeometryReader::form_of_curve(const Node& node, int depth) {
  if (node.is("line")) {
    return Line{position_of(instance_in(node, "pnt"), millimetres_),
                direction_in(instance_in(node, "dir"), "orientation")};
  }
  if (node.is("conic")) return conic(node);
  if (node.is("b_spline_curve")) return read_spline_curve(node, millimetres_, faults_);
  if (node.is("polyline")) return read_polyline(node, millimetres_);
  if (node.is("trimmed_curve")) {
    return TrimmedCurve{curve(instance_in(node, "basis_curve"), depth), trim(node, "trim_1"),
                        trim(node, "trim_2"), flag_in(node, "sense_agreement")};
  }
  if (node.is("offset_curve_3d")) {
    return OffsetCurve{curve(instance_in(node, "basis_curve"), depth), length_in(node, "distance"),
                       direction_in(node, "ref_direction")};
  }
  if (!node.is("composite_curve")) throw unsupported(node);
  CompositeCurve composite;
  for (const Node& segment : instances_in(node, "segments")) {
    composite.segments.push_back(
        {curve(instance_in(segment, "parent_curve"), depth), flag_in(segment, "same_sense")});
  }
  return composite;
}

Conic GeometryReader::conic(const Node& node) const {
  using enum Conic::Kind;
  const space::Transform frame = frame_in(node, "position", millimetres_);
  if (node.is("circle")) return {circle, frame, length_in(node, "radius")};
  if (node.is("parabola")) return {parabola, frame, length_in(node, "focal_dist")};
  if (node.is("ellipse"))
    return {ellipse, frame, length_in(node, "semi_axis_1"), length_in(node, "semi_axis_2")};
  if (!node.is("hyperbola")) throw unsupported(node);
  return {hyperbola, frame, length_in(node, "semi_axis"), length_in(node, "semi_imag_axis")};
}

TrimmedCurve::End GeometryReader::trim(const Node& node, std::string_view attribute) const {
  std::optional<double> parameter;
  for (const Node& each : node[attribute].items()) {
    if (each) return {position_of(each, millimetres_)};
    parameter = each.real();
  }
  if (!parameter) throw bad_attribute(node, attribute);
  const Node basis = node["basis_curve"];
  double size = 1;
  if (basis.is("line")) size = length_in(instance_in(basis, "dir"), "magnitude");
  if (basis.is("circle") || basis.is("ellipse")) size = radians_;
  if (basis.is("parabola")) size = 2 * std::abs(length_in(basis, "focal_dist"));
  return {std::nullopt, *parameter * size};
}

GeometryReader::Oriented GeometryReader::surface(Node node, int depth) {
  bool same_sense = true;
  for (;; node = instance_in(node, "basis_surface")) {
    require_shallow(node, ++depth);
    if (node.is("rectangular_trimmed_surface")) {
      if (flag_in(node, "usense") != flag_in(node, "vsense")) same_sense = !same_sense;
    } else if (!node.is("curve_bounded_surface")) {
      break;
    }
  }
  const auto read = [&] {
    const Node position = node["position"];
    return Surface{node.number(), position ? position.number() : 0, form_of_surface(node, depth)};
  };
  return {place_of(node, surfaces_, body_.surfaces, read), same_sense};
}

decltype(Surface::form) GeometryReader::form_of_surface(const Node& node, int depth) {
  if (node.is("elementary_surface")) return elementary(node);
  if (node.is("b_spline_surface")) return read_spline_surface(node, millimetres_, faults_);
  if (node.is("surface_of_linear_extrusion")) {
    return SweptSurface{curve(instance_in(node, "swept_curve"), depth),
                        false,
                        {{}, direction_in(instance_in(node, "extrusion_axis"), "orientation")}};
  }
  if (node.is("surface_of_revolution")) {
    const space::Transform axis = frame_in(node, "axis_position", millimetres_);
    return SweptSurface{
        curve(instance_in(node, "swept_curve"), depth), true, {axis.origin, axis.z}};
  }
  if (!node.is("offset_surface")) throw unsupported(node);
  const Oriented basis = surface(instance_in(node, "basis_surface"), depth);
  if (!basis.same_sense) throw bad_attribute(node, "basis_surface");
  return OffsetSurface{basis.place, length_in(node, "distance")};
}

ElementarySurface GeometryReader::elementary(const Node& node) const {
  using enum ElementarySurface::Kind;
  const space::Transform frame = frame_in(node, "position", millimetres_);
  if (node.is("plane")) return {plane, frame};
  if (node.is("cylindrical_surface")) return {cylinder, frame, length_in(node, "radius")};
  if (node.is("spherical_surface")) return {sphere, frame, length_in(node, "radius")};
  if (node.is("conical_surface"))
    return {cone, frame, length_in(node, "radius"), real_in(node, "semi_angle") * radians_};
  if (!node.is("toroidal_surface")) throw unsupported(node);
  return {torus, frame, length_in(node, "major_radius"), length_in(node, "minor_radius")};
}

double GeometryReader::length_in(const Node& node, std::string_view attribute) const {
  const double length = real_in(node, attribute) * millimetres_;
  if (!std::isfinite(length)) throw bad_attribute(node, attribute);
  return length;
}

}  // namespace stepdb::shape
