#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <variant>
#include <vector>

#include "space/vector.hpp"

// The definitions of curves and surfaces, in millimetres and radians. Only the module evaluates
// them.

namespace stepdb::shape {

using Number = std::uint64_t;  ///< An instance's number in the file.
using Place = std::uint32_t;   ///< An index into one of a Body's lists.
constexpr Place nowhere = std::numeric_limits<Place>::max();

struct Line {
  space::Vector point;
  space::Vector direction;
};

struct Conic {
  enum class Kind : std::uint8_t { circle, ellipse, hyperbola, parabola };
  Kind kind = Kind::circle;
  space::Transform frame;
  double first = 0;  ///< The radius, the first semi-axis or the focal distance.
  double second = 0;
};

struct Knots {
  int degree = 0;
  std::vector<double> values;
  std::vector<int> multiplicities;
};

struct SplineCurve {
  Knots knots;
  std::vector<space::Vector> poles;
  std::vector<double> weights;  ///< Empty unless it is rational.
};

struct TrimmedCurve {
  struct End {
    std::optional<space::Vector> point;
    double parameter = 0;  ///< If there is no point: a length on a line, an angle on an ellipse.
  };
  Place basis = 0;
  End first;
  End last;
  bool same_sense = true;
};

struct CompositeCurve {
  struct Segment {
    Place curve = 0;
    bool same_sense = true;
  };
  std::vector<Segment> segments;
};

struct OffsetCurve {
  Place basis = 0;
  double distance = 0;
  space::Vector reference;
};

struct Curve {
  Number number = 0;
  std::variant<Line, Conic, SplineCurve, TrimmedCurve, CompositeCurve, OffsetCurve> form;
};

struct ElementarySurface {
  enum class Kind : std::uint8_t { plane, cylinder, cone, sphere, torus };
  Kind kind = Kind::plane;
  space::Transform frame;
  double radius = 0;  ///< Of a torus, the major one.
  double second = 0;  ///< A cone's semi-angle, or a torus's minor radius.
};

struct SplineSurface {
  Knots u;
  Knots v;
  int rows = 0;                      ///< The number of poles along u.
  std::vector<space::Vector> poles;  ///< Row by row.
  std::vector<double> weights;
};

struct SweptSurface {
  Place curve = 0;
  bool is_revolved = false;  ///< About the axis; otherwise it is extruded along it.
  Line axis;
};

struct OffsetSurface {
  Place basis = 0;
  double distance = 0;
};

struct Surface {
  Number number = 0;
  Number placement_number = 0;  ///< 0 if it has none.
  std::variant<ElementarySurface, SplineSurface, SweptSurface, OffsetSurface> form;
};

}  // namespace stepdb::shape
