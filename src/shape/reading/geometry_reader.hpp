#pragma once

#include <unordered_map>

#include "mapping/node.hpp"
#include "shape/faults.hpp"
#include "space/units.hpp"

namespace stepdb::shape {

/// Adds curves and surfaces to a body, each once.
class GeometryReader {
 public:
  GeometryReader(const space::Scale& scale, Body& body, Faults& faults)
      : millimetres_(scale.millimetres.value_or(1)),
        radians_(scale.radians),
        body_(body),
        faults_(faults) {}

  /// A curve or a surface, and whether it runs or faces as the one that was asked for.
  struct Oriented {
    Place place = nowhere;
    bool same_sense = true;
  };

  /// The geometry of an edge or a face. Their vertices and loops bound them, so any trimming is
  /// taken off. What cannot be read gets a finding, and is `nowhere`.
  Oriented curve_of_edge(const mapping::Node& edge);
  Oriented surface_of_face(const mapping::Node& face);

  /// Any curve, with its trimming. Throws Unreadable.
  Place curve(const mapping::Node& node, int depth = 0);

 private:
  decltype(Curve::form) form_of_curve(const mapping::Node& node, int depth);
  Conic conic(const mapping::Node& node) const;
  TrimmedCurve::End trim(const mapping::Node& node, std::string_view attribute) const;

  Oriented surface(mapping::Node node, int depth);
  decltype(Surface::form) form_of_surface(const mapping::Node& node, int depth);
  ElementarySurface elementary(const mapping::Node& node) const;

  double length_in(const mapping::Node& node, std::string_view attribute) const;

  double millimetres_;
  double radians_;
  Body& body_;
  Faults& faults_;
  std::unordered_map<mapping::Index, Place> curves_;
  std::unordered_map<mapping::Index, Place> surfaces_;
};

}  // namespace stepdb::shape
