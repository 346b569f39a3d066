#include "shape/occt/edge_path.hpp"

#include <ElCLib.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_Line.hxx>
#include <Geom_TrimmedCurve.hxx>

#include <numbers>

#include "shape/occt/convert.hpp"

namespace stepdb::shape::occt {
namespace {

int steps_of(const EdgePath& path) {
  constexpr int fewest = 4;
  constexpr int most = 4096;
  if (path.is_straight) return 1;
  if (path.curve->IsPeriodic())
    return std::max(fewest, static_cast<int>((path.last - path.first) * 12 / std::numbers::pi));
  const auto spline = Handle(Geom_BSplineCurve)::DownCast(path.curve);
  if (spline.IsNull()) return 4 * fewest;
  const TColStd_Array1OfReal& knots = spline->Knots();
  const auto inner_knots = std::count_if(knots.begin(), knots.end(), [&](double knot) {
    return knot > path.first && knot < path.last;
  });
  return std::clamp(static_cast<int>(inner_knots + 1) * 2 + spline->Degree(), 2 * fewest, most);
}

/// Finds `first` and `last` for an edge that, as the file has it, runs with its curve from `from`
/// to `to`. Sets the gaps in that order too.
class Bounder {
 public:
  Bounder(EdgePath& path, const gp_Pnt& from, const gp_Pnt& to, double uncertainty)
      : path_(path), curve_(path.curve), from_(from), to_(to), uncertainty_(uncertainty) {}

  void bound(bool has_one_vertex) {
    const double low = curve_->FirstParameter();
    const double high = curve_->LastParameter();
    const bool has_ends = !curve_->IsPeriodic() && !Precision::IsInfinite(high);
    Foot start = has_ends ? foot_near(low, from_) : project(curve_, from_);
    Foot end = has_ends ? foot_near(high, to_) : project(curve_, to_);
    if (curve_->IsPeriodic()) {
      const double least = start.parameter + Precision::PConfusion();
      end.parameter = ElCLib::InPeriod(end.parameter, least, least + curve_->Period());
    } else if (has_ends && (has_one_vertex || end.parameter <= start.parameter) &&
               is_closed(has_one_vertex)) {
      go_round(start, end, has_one_vertex);
    }
    if (end.parameter < start.parameter) {
      // Which way an edge runs that is no longer than its gaps is anyone's guess.
      path_.is_misstated = from_.Distance(to_) > 2 * (start.gap + end.gap) + uncertainty_ / 100;
      path_.is_along = !path_.is_along;
    }
    std::tie(path_.first, path_.last) = std::minmax(start.parameter, end.parameter);
    path_.start_gap = start.gap;
    path_.end_gap = end.gap;
  }

 private:
  Foot foot_at(double parameter, const gp_Pnt& point) const {
    return {parameter, gap_between(curve_->Value(parameter), point)};
  }

  /// Most edges take the whole of a B-spline, which saves the search.
  Foot foot_near(double expected, const gp_Pnt& point) const {
    const Foot foot = foot_at(expected, point);
    return foot.gap <= uncertainty_ ? foot : project(curve_, point);
  }

  double opening() const {
    return foot_at(curve_->FirstParameter(), curve_->Value(curve_->LastParameter())).gap;
  }

  /// With one vertex the edge says that it is closed, so a wider opening counts as a gap.
  bool is_closed(bool has_one_vertex) const {
    const double middle = (curve_->FirstParameter() + curve_->LastParameter()) / 2;
    const double size = foot_at(middle, curve_->Value(curve_->FirstParameter())).gap;
    return opening() <= size * (has_one_vertex ? 0.1 : 0.001);
  }

  /// On a closed B-spline, the edge starts or ends at the joint, or runs across it.
  void go_round(Foot& start, Foot& end, bool has_one_vertex) {
    const auto snap = [&](Foot& foot, double joint, const gp_Pnt& point) {
      const Foot there = foot_at(joint, point);
      if (there.gap <= uncertainty_ + 2 * (foot.gap + opening())) foot = there;
    };
    const double low = curve_->FirstParameter();
    const double high = curve_->LastParameter();
    snap(start, low, from_);
    snap(end, high, to_);
    if (start.parameter == low || end.parameter == high) return;
    if (!has_one_vertex && start.parameter < end.parameter) return;
    path_.curve = joined({new Geom_TrimmedCurve(curve_, start.parameter, high),
                          new Geom_TrimmedCurve(curve_, low, end.parameter)});
    start.parameter = path_.curve->FirstParameter();
    end.parameter = path_.curve->LastParameter();
  }

  EdgePath& path_;
  CurveHandle curve_;
  gp_Pnt from_;
  gp_Pnt to_;
  double uncertainty_;
};

}  // namespace

EdgePath path_of(const Body& body, const Edge& edge, Geometry& geometry) {
  const gp_Pnt start = to_point(body.vertices[edge.start].point);
  const gp_Pnt end = to_point(body.vertices[edge.end].point);
  if (edge.number == 0) {
    return {.curve = new Geom_Line(start, gp_Vec(start, end)),
            .last = start.Distance(end),
            .is_straight = true};
  }
  if (edge.curve == nowhere) return {};
  EdgePath path{.curve = geometry.curve(edge.curve),
                .is_along = edge.same_sense,
                .is_straight = std::holds_alternative<Line>(body.curves[edge.curve].form)};
  Bounder(path, edge.same_sense ? start : end, edge.same_sense ? end : start, body.uncertainty)
      .bound(edge.start == edge.end);
  if (!edge.same_sense) std::swap(path.start_gap, path.end_gap);
  if (!std::isfinite(path.last - path.first))
    throw Standard_ConstructionError("its numbers are too large");
  path.steps = steps_of(path);
  return path;
}

}  // namespace stepdb::shape::occt
