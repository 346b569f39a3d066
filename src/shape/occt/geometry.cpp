#include "shape/occt/geometry.hpp"

#include <ElCLib.hxx>
#include <GeomConvert_CompCurveToBSplineCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_Circle.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Hyperbola.hxx>
#include <Geom_Line.hxx>
#include <Geom_OffsetCurve.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_Parabola.hxx>
#include <Geom_Plane.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_SurfaceOfLinearExtrusion.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <ShapeAnalysis_Curve.hxx>

#include <numbers>

#include "shape/occt/convert.hpp"

namespace stepdb::shape::occt {
namespace {

using std::numbers::pi;

/// Debian's build of Open CASCADE leaves out most of its own checks of arguments.
double positive(double size) {
  if (size <= 0) throw Standard_ConstructionError("a radius or an axis is not positive");
  return size;
}

/// A view, which `values` must outlive.
template <typename T>
NCollection_Array1<T> array_of(const std::vector<T>& values) {
  return {values.front(), 1, static_cast<int>(values.size())};
}

std::vector<gp_Pnt> points_of(const std::vector<space::Vector>& poles) {
  std::vector<gp_Pnt> points(poles.size());
  std::transform(poles.begin(), poles.end(), points.begin(), to_point);
  return points;
}

std::vector<double> weights_of(const auto& spline) {
  return spline.weights.empty() ? std::vector<double>(spline.poles.size(), 1) : spline.weights;
}

/// Open CASCADE wants an ellipse's longer axis first, so such a one is turned by a right angle.
bool is_upright_ellipse(const Conic& conic) {
  return conic.kind == Conic::Kind::ellipse && conic.first < conic.second;
}

CurveHandle make_conic(const Conic& conic) {
  gp_Ax2 axes = to_axes(conic.frame);
  if (conic.kind == Conic::Kind::circle) return new Geom_Circle(axes, positive(conic.first));
  if (conic.kind == Conic::Kind::hyperbola)
    return new Geom_Hyperbola(axes, positive(conic.first), positive(conic.second));
  if (conic.kind == Conic::Kind::parabola) {
    if (conic.first < 0) axes.SetXDirection(axes.XDirection().Reversed());
    return new Geom_Parabola(axes, positive(std::abs(conic.first)));
  }
  if (is_upright_ellipse(conic)) axes.SetXDirection(gp_Dir(axes.YDirection()));
  return new Geom_Ellipse(axes, std::max(conic.first, conic.second),
                          positive(std::min(conic.first, conic.second)));
}

CurveHandle make_spline(const SplineCurve& spline) {
  return new Geom_BSplineCurve(array_of(points_of(spline.poles)), array_of(weights_of(spline)),
                               array_of(spline.knots.values), array_of(spline.knots.multiplicities),
                               spline.knots.degree);
}

SurfaceHandle make_spline(const SplineSurface& spline) {
  const std::vector<gp_Pnt> points = points_of(spline.poles);
  const std::vector<double> weights = weights_of(spline);
  const int columns = static_cast<int>(points.size()) / spline.rows;
  return new Geom_BSplineSurface(
      TColgp_Array2OfPnt(points.front(), 1, spline.rows, 1, columns),
      TColStd_Array2OfReal(weights.front(), 1, spline.rows, 1, columns), array_of(spline.u.values),
      array_of(spline.v.values), array_of(spline.u.multiplicities),
      array_of(spline.v.multiplicities), spline.u.degree, spline.v.degree);
}

/// The circle that sweeps a torus, with the torus's own v as its parameter.
CurveHandle tube_of(const ElementarySurface& torus, double major_radius) {
  const space::Transform& frame = torus.frame;
  return new Geom_Circle(gp_Ax2(to_point(frame.origin + frame.x * major_radius),
                                to_direction(frame.y * -1), to_direction(frame.x)),
                         positive(torus.second));
}

SurfaceHandle revolved(const CurveHandle& curve, const space::Transform& frame) {
  return new Geom_SurfaceOfRevolution(curve, to_axes(frame).Axis());
}

SurfaceHandle make_elementary(const ElementarySurface& surface) {
  using enum ElementarySurface::Kind;
  const gp_Ax3 axes(to_axes(surface.frame));
  if (surface.kind == plane) return new Geom_Plane(axes);
  if (surface.kind == cylinder) return new Geom_CylindricalSurface(axes, positive(surface.radius));
  if (surface.kind == sphere) return new Geom_SphericalSurface(axes, positive(surface.radius));
  if (surface.kind == cone) {
    if (surface.radius < 0 || std::abs(surface.second) >= pi / 2)
      throw Standard_ConstructionError("a cone's radius is negative, or its semi-angle not acute");
    return new Geom_ConicalSurface(axes, surface.second, surface.radius);
  }
  // Some exporters write a negative major radius. The standard's formula still gives a surface.
  if (surface.radius < 0) return revolved(tube_of(surface, surface.radius), surface.frame);
  return new Geom_ToroidalSurface(axes, surface.radius, positive(surface.second));
}

}  // namespace

const CurveHandle& Geometry::curve(Place place) {
  CurveHandle& made = curves_[place];
  if (!made.IsNull()) return made;
  made = std::visit(
      [&]<typename Form>(const Form& form) -> CurveHandle {
        if constexpr (std::is_same_v<Form, Line>) {
          return new Geom_Line(to_point(form.point), to_direction(form.direction));
        } else if constexpr (std::is_same_v<Form, Conic>) {
          return make_conic(form);
        } else if constexpr (std::is_same_v<Form, SplineCurve>) {
          return make_spline(form);
        } else {
          return make(form);
        }
      },
      body_.curves[place].form);
  return made;
}

CurveHandle Geometry::make(const TrimmedCurve& trimmed) {
  const CurveHandle& basis = curve(trimmed.basis);
  const auto* conic = std::get_if<Conic>(&body_.curves[trimmed.basis].form);
  const double shift = conic != nullptr && is_upright_ellipse(*conic) ? pi / 2 : 0;
  const auto parameter_of = [&](const TrimmedCurve::End& end) {
    return end.point ? project(basis, to_point(*end.point)).parameter : end.parameter - shift;
  };
  double low = parameter_of(trimmed.same_sense ? trimmed.first : trimmed.last);
  double high = parameter_of(trimmed.same_sense ? trimmed.last : trimmed.first);
  if (basis->IsPeriodic()) {
    high = ElCLib::InPeriod(high, low + Precision::PConfusion(),
                            low + Precision::PConfusion() + basis->Period());
  } else if (basis->IsClosed() && high <= low) {
    low = basis->FirstParameter();
    high = basis->LastParameter();
  }
  const CurveHandle piece = new Geom_TrimmedCurve(basis, low, high);
  return trimmed.same_sense ? piece : piece->Reversed();
}

CurveHandle Geometry::make(const CompositeCurve& composite) {
  std::vector<CurveHandle> pieces;
  pieces.reserve(composite.segments.size());
  for (const CompositeCurve::Segment& segment : composite.segments) {
    const CurveHandle& piece = curve(segment.curve);
    pieces.push_back(segment.same_sense ? piece : piece->Reversed());
  }
  return joined(pieces);
}

CurveHandle Geometry::make(const OffsetCurve& offset) {
  // The standard offsets along reference × tangent, and Open CASCADE the other way.
  return new Geom_OffsetCurve(curve(offset.basis), -offset.distance,
                              to_direction(offset.reference));
}

SurfaceHandle Geometry::surface(Place place) {
  const auto& form = body_.surfaces[place].form;
  if (const auto* elementary = std::get_if<ElementarySurface>(&form))
    return make_elementary(*elementary);
  if (const auto* spline = std::get_if<SplineSurface>(&form)) return make_spline(*spline);
  if (const auto* offset = std::get_if<OffsetSurface>(&form))
    return new Geom_OffsetSurface(surface(offset->basis), offset->distance, true);
  const auto& swept = std::get<SweptSurface>(form);
  const gp_Ax1 axis(to_point(swept.axis.point), to_direction(swept.axis.direction));
  if (swept.is_revolved) return new Geom_SurfaceOfRevolution(curve(swept.curve), axis);
  return new Geom_SurfaceOfLinearExtrusion(curve(swept.curve), axis.Direction());
}

Foot project(const CurveHandle& curve, const gp_Pnt& point) {
  double parameter = 0;
  if (const auto line = Handle(Geom_Line)::DownCast(curve)) {
    parameter = ElCLib::Parameter(line->Lin(), point);
  } else if (const auto circle = Handle(Geom_Circle)::DownCast(curve)) {
    parameter = ElCLib::Parameter(circle->Circ(), point);
  } else {
    gp_Pnt foot;
    ShapeAnalysis_Curve().Project(curve, point, Precision::Confusion(), foot, parameter);
  }
  return {parameter, gap_between(curve->Value(parameter), point)};
}

CurveHandle joined(const std::vector<CurveHandle>& pieces) {
  GeomConvert_CompCurveToBSplineCurve whole;
  for (const CurveHandle& piece : pieces) {
    if (Precision::IsInfinite(piece->LastParameter()))
      throw Standard_ConstructionError("a segment of a composite curve has no end");
    const Handle(Geom_BoundedCurve) bounded =
        new Geom_TrimmedCurve(piece, piece->FirstParameter(), piece->LastParameter());
    double size = 0;
    for (const double share : {0.5, 1.0}) {
      const double parameter = std::lerp(piece->FirstParameter(), piece->LastParameter(), share);
      size = std::max(size, bounded->StartPoint().Distance(piece->Value(parameter)));
    }
    if (!whole.Add(bounded, std::max(size / 100, 1e-4), true))
      throw Standard_ConstructionError("the pieces of a curve do not meet");
  }
  return whole.BSplineCurve();
}

bool is_spindle_torus(const Surface& surface) {
  const auto* torus = std::get_if<ElementarySurface>(&surface.form);
  return torus != nullptr && torus->kind == ElementarySurface::Kind::torus &&
         std::abs(torus->radius) < torus->second * (1 - 1e-9);
}

SurfaceHandle sheet_of_spindle_torus(const Surface& surface, bool is_lemon) {
  const auto& torus = std::get<ElementarySurface>(surface.form);
  const double major_radius = is_lemon ? -std::abs(torus.radius) : std::abs(torus.radius);
  const double reach = std::acos(-major_radius / torus.second);
  return revolved(new Geom_TrimmedCurve(tube_of(torus, major_radius), -reach, reach), torus.frame);
}

}  // namespace stepdb::shape::occt
