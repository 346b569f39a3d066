#include "shape/occt/chart.hpp"

#include <ElCLib.hxx>
#include <ElSLib.hxx>

#include <algorithm>

#include "shape/occt/convert.hpp"

namespace stepdb::shape::occt {
namespace {

bool is_elementary(GeomAbs_SurfaceType type) {
  return type <= GeomAbs_Torus;
}

gp_Pnt2d elementary_parameters(const GeomAdaptor_Surface& surface, const gp_Pnt& point) {
  double u = 0;
  double v = 0;
  switch (surface.GetType()) {
    case GeomAbs_Plane:
      ElSLib::Parameters(surface.Plane(), point, u, v);
      break;
    case GeomAbs_Cylinder:
      ElSLib::Parameters(surface.Cylinder(), point, u, v);
      break;
    case GeomAbs_Cone:
      ElSLib::Parameters(surface.Cone(), point, u, v);
      break;
    case GeomAbs_Sphere:
      ElSLib::Parameters(surface.Sphere(), point, u, v);
      break;
    default:
      ElSLib::Parameters(surface.Torus(), point, u, v);
  }
  return {u, v};
}

}  // namespace

Chart::Chart(const SurfaceHandle& surface, double uncertainty)
    : surface_(surface), adaptor_(surface), uncertainty_(uncertainty) {
  surface->Bounds(low_[0], high_[0], low_[1], high_[1]);
  if (surface->IsUPeriodic()) periods[0] = surface->UPeriod();
  if (surface->IsVPeriodic() && surface->IsVClosed()) periods[1] = surface->VPeriod();
  if (type() == GeomAbs_Cone) {
    const gp_Cone cone = adaptor_.Cone();
    poles.push_back({cone.Apex(), 1, -cone.RefRadius() / std::sin(cone.SemiAngle())});
  }
  if (!is_elementary(type())) analysis_ = new ShapeAnalysis_Surface(surface);
  if (!is_elementary(type()) || type() == GeomAbs_Sphere) find_poles();
}

/// Also finds the sides that meet, since a closed B-spline does not say that it wraps.
void Chart::find_poles() {
  constexpr std::array shares = {0.0, 0.31, 0.5, 0.77, 1.0};
  const auto is_endless = [&](int axis) { return Precision::IsInfinite(high_.at(axis)); };
  for (const int fixed : {0, 1}) {
    if (is_endless(fixed)) continue;
    const int free = 1 - fixed;
    const auto point_at = [&](double across, double along) {
      std::array<double, 2> uv = {};
      uv.at(fixed) = std::lerp(low_.at(fixed), high_.at(fixed), across);
      uv.at(free) = is_endless(free) ? along : std::lerp(low_.at(free), high_.at(free), along);
      return adaptor_.Value(uv[0], uv[1]);
    };
    const auto widest = [&](const auto& distance_at) {
      double most = 0;
      for (const double share : shares) most = std::max(most, distance_at(share));
      return most;
    };
    const auto between = [&](double one, double other) {
      return widest([&](double at) { return point_at(one, at).Distance(point_at(other, at)); });
    };
    const auto length_of = [&](double side) {
      return widest([&](double at) { return point_at(side, 0).Distance(point_at(side, at)); });
    };
    if (between(0, 1) <= 1e-3 * between(0, 0.5))
      periods.at(fixed) = high_.at(fixed) - low_.at(fixed);
    for (const double side : {0.0, 1.0}) {
      if (length_of(side) > 1e-3 * length_of(0.5)) continue;
      poles.push_back({point_at(side, 0), fixed, std::lerp(low_.at(fixed), high_.at(fixed), side)});
    }
  }
}

gp_Pnt2d Chart::within_border(const gp_Pnt2d& uv) const {
  const auto within = [&](int axis, double value) {
    if (periods.at(axis) == 0) return std::clamp(value, low_.at(axis), high_.at(axis));
    return ElCLib::InPeriod(value, low_.at(axis), low_.at(axis) + periods.at(axis));
  };
  return {within(0, uv.X()), within(1, uv.Y())};
}

Chart::Spot Chart::spot_at(const gp_Pnt2d& uv, const gp_Pnt& point) const {
  return {uv, gap_between(adaptor_.Value(uv.X(), uv.Y()), point)};
}

Chart::Spot Chart::locate(const gp_Pnt& point, const std::optional<gp_Pnt2d>& close_by) {
  if (analysis_.IsNull()) return spot_at(elementary_parameters(adaptor_, point), point);
  // A gap is reported only if every search finds it, and each costs ten times the one before.
  Spot best{{}, space::Box::far};
  const auto is_found = [&](const Spot& spot) {
    if (spot.gap < best.gap) best = spot;
    return best.gap <= uncertainty_;
  };
  if (close_by && is_found(descend(spot_at(*close_by, point), point))) return best;
  const bool is_bounded = !Precision::IsInfinite(high_[0]) && !Precision::IsInfinite(high_[1]);
  if (is_bounded && is_found(search_grid(point))) return best;
  if (!is_bounded || best.gap > 100 * uncertainty_)
    is_found(
        descend(spot_at(within_border(analysis_->ValueOfUV(point, uncertainty_)), point), point));
  return best;
}

/// Open CASCADE's searches look for a foot at right angles, and so are slow or fail at a surface's
/// border, which is where most edges lie. This follows the tangents, and stays within the border.
Chart::Spot Chart::descend(Spot spot, const gp_Pnt& point) const {
  for (int round = 0; round < 30 && spot.gap > uncertainty_ / 100; ++round) {
    gp_Pnt here;
    gp_Vec du;
    gp_Vec dv;
    adaptor_.D1(spot.uv.X(), spot.uv.Y(), here, du, dv);
    const gp_Vec off(here, point);
    const double uu = du.Dot(du) + 1e-300;
    const double vv = dv.Dot(dv) + 1e-300;
    const double uv = du.Dot(dv);
    const gp_XY both =
        gp_XY(off.Dot(du) * vv - off.Dot(dv) * uv, off.Dot(dv) * uu - off.Dot(du) * uv) /
        (uu * vv - uv * uv);
    const Spot before = spot;
    const auto is_nearer = [&](const gp_XY& step) {
      if (!std::isfinite(step.Modulus())) return false;
      const gp_XY next = before.uv.XY() + step;
      const Spot tried = spot_at(within_border(next), point);
      if (tried.gap < spot.gap) spot = tried;
      return spot.gap < 0.999 * before.gap;
    };
    if (!is_nearer(both) && !is_nearer({off.Dot(du) / uu, 0}) &&
        !is_nearer({0, off.Dot(dv) / vv}) && !is_nearer(both / 4) && !is_nearer(both / 16))
      break;
  }
  return spot;
}

Chart::Spot Chart::search_grid(const gp_Pnt& point) {
  if (grid_.empty()) {
    const bool is_spline = type() == GeomAbs_BSplineSurface;
    const int rows = is_spline ? std::clamp(adaptor_.NbUPoles(), 6, 400) : 16;
    const int columns = is_spline ? std::clamp(adaptor_.NbVPoles(), 6, 400) : 16;
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        const gp_Pnt2d uv(std::lerp(low_[0], high_[0], (row + 0.5) / rows),
                          std::lerp(low_[1], high_[1], (column + 0.5) / columns));
        grid_.emplace_back(uv, adaptor_.Value(uv.X(), uv.Y()));
      }
    }
  }
  constexpr std::ptrdiff_t starts = 4;
  std::partial_sort(grid_.begin(), grid_.begin() + starts, grid_.end(),
                    [&](const auto& left, const auto& right) {
                      return left.second.SquareDistance(point) < right.second.SquareDistance(point);
                    });
  Spot best{{}, space::Box::far};
  for (std::ptrdiff_t i = 0; i < starts && best.gap > uncertainty_; ++i) {
    const Spot spot = descend(spot_at(grid_[i].first, point), point);
    if (spot.gap < best.gap) best = spot;
  }
  return best;
}

gp_Vec Chart::normal_at(const gp_Pnt2d& uv) const {
  gp_Pnt point;
  gp_Vec du;
  gp_Vec dv;
  adaptor_.D1(uv.X(), uv.Y(), point, du, dv);
  return du.Crossed(dv);
}

}  // namespace stepdb::shape::occt
