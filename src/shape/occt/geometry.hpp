#pragma once

#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>

#include <vector>

#include "shape/body.hpp"

// Open CASCADE's curves and surfaces for a body's definitions. All throw Standard_Failure for one
// that it does not accept, such as a negative radius.

namespace stepdb::shape::occt {

using CurveHandle = Handle(Geom_Curve);
using SurfaceHandle = Handle(Geom_Surface);

class Geometry {
 public:
  explicit Geometry(const Body& body) : body_(body), curves_(body.curves.size()) {}

  const CurveHandle& curve(Place place);
  SurfaceHandle surface(Place place);

 private:
  CurveHandle make(const TrimmedCurve& trimmed);
  CurveHandle make(const CompositeCurve& composite);
  CurveHandle make(const OffsetCurve& offset);

  const Body& body_;
  std::vector<CurveHandle> curves_;
};

struct Foot {
  double parameter = 0;
  double gap = 0;
};

/// Where a curve comes nearest to a point.
Foot project(const CurveHandle& curve, const gp_Pnt& point);

/// One B-spline from bounded curves, each of which starts where the one before it ends.
CurveHandle joined(const std::vector<CurveHandle>& pieces);

/// A torus whose tube crosses its axis has two sheets: an apple, and a lemon inside it.
bool is_spindle_torus(const Surface& surface);
SurfaceHandle sheet_of_spindle_torus(const Surface& surface, bool is_lemon);

}  // namespace stepdb::shape::occt
