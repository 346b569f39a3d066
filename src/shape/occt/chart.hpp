#pragma once

#include <GeomAdaptor_Surface.hxx>
#include <ShapeAnalysis_Surface.hxx>

#include <array>
#include <optional>
#include <vector>

#include "shape/occt/geometry.hpp"

namespace stepdb::shape::occt {

/// A surface with its parameters, u and v: where a point lies in them, and how they wrap.
class Chart {
 public:
  Chart(const SurfaceHandle& surface, double uncertainty);

  struct Spot {
    gp_Pnt2d uv;
    double gap = 0;
  };

  /// A side of the parameters' rectangle that is one point in space, as at the tip of a cone.
  struct Pole {
    gp_Pnt point;
    int fixed = 0;  ///< The parameter that has `value` there: 0 for u, 1 for v. The other is free.
    double value = 0;
  };

  const SurfaceHandle& surface() const { return surface_; }
  GeomAbs_SurfaceType type() const { return adaptor_.GetType(); }

  /// The nearest point of the surface. One that is known to be close by makes the search quick.
  Spot locate(const gp_Pnt& point, const std::optional<gp_Pnt2d>& close_by);
  /// Its length is the area that a unit square of parameters has there.
  gp_Vec normal_at(const gp_Pnt2d& uv) const;

  /// By parameter; 0 for one that does not wrap.
  std::array<double, 2> periods = {};
  std::vector<Pole> poles;

 private:
  void find_poles();
  gp_Pnt2d within_border(const gp_Pnt2d& uv) const;
  Spot spot_at(const gp_Pnt2d& uv, const gp_Pnt& point) const;
  Spot descend(Spot spot, const gp_Pnt& point) const;
  Spot search_grid(const gp_Pnt& point);

  SurfaceHandle surface_;
  GeomAdaptor_Surface adaptor_;
  double uncertainty_;
  std::array<double, 2> low_ = {};
  std::array<double, 2> high_ = {};
  Handle(ShapeAnalysis_Surface) analysis_;  ///< Null for an elementary surface.
  std::vector<std::pair<gp_Pnt2d, gp_Pnt>> grid_;
};

}  // namespace stepdb::shape::occt
