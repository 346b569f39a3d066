// Seen from the side of a surface's normal, a face lies to the left of its loops. So in the
// surface's parameters, the area that they enclose is positive. The area is the integral of -v du,
// which also holds for loops that go round a cylinder, with no seam between them. With v counted
// from a pole, it holds for one loop round a cone, and no jump of u at the pole can disturb it.

#include "shape/occt/trace.hpp"

#include <Bnd_Box2d.hxx>

#include <algorithm>
#include <set>

namespace stepdb::shape::occt {
namespace {

using Parameters = std::array<double, 2>;

/// A loop in the surface's parameters.
struct Outline {
  Place loop = 0;
  double area = 0;  ///< Positive if it goes round what it should, were it the outer one.
  std::array<int, 2> windings = {};
  bool touches_pole = false;
  Bnd_Box2d box;

  bool winds() const { return windings != std::array{0, 0}; }
};

const Chart::Pole* pole_at(const Chart& chart, const std::vector<Sample>& samples, std::size_t i) {
  const gp_Pnt& point = samples[i].point;
  const double step =
      std::max(point.Distance(samples[(i + 1) % samples.size()].point),
               point.Distance(samples[(i + samples.size() - 1) % samples.size()].point));
  for (const Chart::Pole& pole : chart.poles) {
    if (pole.point.Distance(point) <= step / 50) return &pole;
  }
  return nullptr;
}

/// At a pole the free parameter means nothing, so the polygon arrives with that of the sample
/// before, and leaves with that of the next.
std::vector<Parameters> polygon_of(const Chart& chart, const std::vector<Sample>& samples,
                                   std::set<const Chart::Pole*>& touched) {
  const auto parameters_at = [&](std::size_t i) {
    const gp_Pnt2d& uv = samples[i % samples.size()].spot.uv;
    return Parameters{uv.X(), uv.Y()};
  };
  std::vector<Parameters> polygon;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Chart::Pole* pole = chart.poles.empty() ? nullptr : pole_at(chart, samples, i);
    if (pole == nullptr) {
      polygon.push_back(parameters_at(i));
      continue;
    }
    touched.insert(pole);
    for (const std::size_t neighbour : {i + samples.size() - 1, i + 1}) {
      polygon.push_back(parameters_at(neighbour));
      polygon.back().at(pole->fixed) = pole->value;
    }
  }
  return polygon;
}

class Judge {
 public:
  Judge(const Face& face, const Chart& chart, const Trace& trace)
      : face_(face), chart_(chart), round_(chart.periods[0] == 0 && chart.periods[1] != 0 ? 1 : 0) {
    std::vector<std::vector<Parameters>> polygons;
    for (Place loop = 0; loop < trace.size(); ++loop) {
      if (trace[loop].empty()) continue;
      std::set<const Chart::Pole*> touched;
      polygons.push_back(polygon_of(chart, trace[loop], touched));
      outlines_.push_back({.loop = loop, .touches_pole = !touched.empty()});
      touched_.merge(touched);
    }
    if (outlines_.empty()) return;
    double base = polygons.front().front().at(1 - round_);
    if (wraps() && !chart.poles.empty())
      base = (touched_.empty() ? chart.poles.front() : **touched_.begin()).value;
    for (std::size_t i = 0; i < polygons.size(); ++i) measure(polygons[i], base, outlines_[i]);
  }

  Sense sense() const {
    if (outlines_.empty()) return {};
    if (is_unbounded()) return fault(FaceFault::Kind::unbounded, first_winding());
    const bool is_torus = chart_.periods[0] != 0 && chart_.periods[1] != 0;
    const bool is_ball = wraps() && chart_.poles.size() == 2;
    // A seam cuts a closed surface open.
    const bool is_cut = (is_torus || is_ball) && has_seam(face_) && touched_.size() < 2;
    if (is_ball && !is_cut) return sense_on_ball();
    const bool winds = first_winding().winds();
    if (is_torus && (winds || (!is_cut && !is_plain_patch()))) return {.is_undecided = true};
    if (winding(round_) != 0 && chart_.poles.empty()) return {.is_undecided = true};
    return sense_on_sheet();
  }

  std::array<int, 2> windings() const {
    return touched_.empty() ? std::array{winding(0), winding(1)} : std::array{0, 0};
  }

 private:
  bool wraps() const { return chart_.periods.at(round_) != 0; }

  void measure(const std::vector<Parameters>& polygon, double base, Outline& outline) const {
    Parameters here = polygon.front();
    for (std::size_t i = 1; i <= polygon.size(); ++i) {
      Parameters next = polygon[i % polygon.size()];
      for (const int axis : {0, 1}) {
        const double period = chart_.periods.at(axis);
        if (period == 0) continue;
        const double turns = std::round((here.at(axis) - next.at(axis)) / period);
        next.at(axis) += turns * period;
        outline.windings.at(axis) = static_cast<int>(turns);
      }
      const double height = (here.at(1 - round_) + next.at(1 - round_)) / 2 - base;
      outline.area -= height * (next.at(round_) - here.at(round_));
      outline.box.Add(gp_Pnt2d(next[0], next[1]));
      here = next;
    }
    if (face_.same_sense == (round_ == 1)) outline.area = -outline.area;
  }

  int winding(int axis) const {
    int sum = 0;
    for (const Outline& outline : outlines_) sum += outline.windings.at(axis);
    return sum;
  }

  /// Each loop round a surface needs another that comes back, or a pole.
  bool is_unbounded() const {
    if (!touched_.empty()) return false;
    // The axis of a revolution may cross its curve anywhere.
    const bool may_have_pole = !chart_.poles.empty() ||
                               chart_.type() == GeomAbs_SurfaceOfRevolution ||
                               chart_.type() == GeomAbs_OffsetSurface || is_horn_torus();
    return std::abs(winding(round_)) > (may_have_pole ? 1 : 0) ||
           (winding(1 - round_) != 0 && !may_have_pole);
  }

  /// Its tube touches its axis, in a pole that is no side of the parameters.
  bool is_horn_torus() const {
    if (chart_.type() != GeomAbs_Torus) return false;
    const gp_Torus torus = GeomAdaptor_Surface(chart_.surface()).Torus();
    return torus.MajorRadius() < 1.01 * torus.MinorRadius();
  }

  const Outline& first_winding() const {
    const auto found = std::find_if(outlines_.begin(), outlines_.end(),
                                    [](const Outline& outline) { return outline.winds(); });
    return found == outlines_.end() ? outlines_.front() : *found;
  }

  const Outline& largest() const {
    return *std::max_element(outlines_.begin(), outlines_.end(),
                             [](const Outline& left, const Outline& right) {
                               return std::abs(left.area) < std::abs(right.area);
                             });
  }

  /// Otherwise it may be the whole of a torus, with holes.
  bool is_plain_patch() const { return largest().area > 0 || face_.loops[largest().loop].is_outer; }

  static Sense fault(FaceFault::Kind kind, const Outline& outline) {
    return {kind, outline.loop, outline.area};
  }

  /// Each loop cuts off what lies to its right, and together they cannot cut off more than all.
  Sense sense_on_ball() const {
    // With a seam from pole to pole, the face is all but what its holes take.
    if (has_seam(face_)) return {};
    const double whole =
        chart_.periods.at(round_) * std::abs(chart_.poles[1].value - chart_.poles[0].value);
    double cut_off = 0;
    for (const Outline& outline : outlines_) {
      cut_off += whole * std::ceil(outline.area / whole) - outline.area;
    }
    if (cut_off > 1.02 * whole) return {FaceFault::Kind::inside_out, outlines_.front().loop, whole};
    return {.is_undecided = true, .is_larger_side = cut_off < whole / 2};
  }

  Sense sense_on_sheet() const {
    const auto goes_round = [&](const Outline& outline) {
      return outline.winds() || (wraps() && outline.touches_pole);
    };
    const bool is_band = std::any_of(outlines_.begin(), outlines_.end(), goes_round);
    const Outline* widest = &largest();
    const auto is_outer = [&](const Outline& outline) {
      return is_band ? goes_round(outline) : &outline == widest;
    };
    double area = 0;
    for (const Outline& outline : outlines_) area += is_outer(outline) ? outline.area : 0;
    const Outline& outer = *std::find_if(outlines_.begin(), outlines_.end(), is_outer);
    if (area < 0) return {FaceFault::Kind::inside_out, outer.loop, area};

    // The polygon cuts the corners of the outer loop.
    Bnd_Box2d reach = outer.box;
    reach.Enlarge(std::sqrt(reach.SquareExtent()) / 20);
    for (const Outline& hole : outlines_) {
      if (is_outer(hole)) continue;
      if (!wraps() && reach.IsOut(hole.box)) return fault(FaceFault::Kind::stray_loop, hole);
      if (hole.area > 0) return fault(FaceFault::Kind::reversed_hole, hole);
    }
    return {};
  }

  const Face& face_;
  const Chart& chart_;
  int round_;  ///< The parameter that wraps, or u if neither or both do.
  std::vector<Outline> outlines_;
  std::set<const Chart::Pole*> touched_;
};

/// Whether a loop encloses more than the inexactness of its edges could.
bool is_wider_than_gaps(const Workpiece& work, const Chart& chart,
                        const std::vector<Sample>& samples, double area) {
  double length = 0;
  double stretch = 0;
  double gap = Precision::Confusion();
  for (std::size_t i = 0; i < samples.size(); ++i) {
    length += samples[i].point.Distance(samples[(i + 1) % samples.size()].point);
    stretch +=
        chart.normal_at(samples[i].spot.uv).Magnitude() / static_cast<double>(samples.size());
    const EdgePath& path = work.paths[samples[i].edge];
    gap = std::max(gap, 2 * std::max({samples[i].spot.gap, path.start_gap, path.end_gap}));
  }
  return 2 * std::abs(area) * stretch > gap * length;
}

}  // namespace

bool has_seam(const Face& face) {
  std::set<Place> edges;
  for (const Loop& loop : face.loops) {
    for (const EdgeUse use : loop.edges) {
      if (!edges.insert(use.edge).second) return true;
    }
  }
  return false;
}

Trace trace_of(const Workpiece& work, const Face& face, Chart& chart, int density) {
  Trace trace;
  for (const Loop& loop : face.loops) {
    std::vector<Sample>& samples = trace.emplace_back();
    std::optional<gp_Pnt2d> last;
    for (const EdgeUse use : loop.edges) {
      const EdgePath& path = work.paths[use.edge];
      if (path.first == path.last) continue;
      // A straight edge is not straight in the parameters of a curved surface.
      const int steps = density * std::max(path.steps, chart.type() == GeomAbs_Plane ? 1 : 4);
      for (int step = 0; step < steps; ++step) {
        const double share = static_cast<double>(step) / steps;
        const gp_Pnt point = path.at(use.is_forward ? share : 1 - share);
        samples.push_back({point, chart.locate(point, last), use.edge});
        last = samples.back().spot.uv;
      }
    }
  }
  return trace;
}

std::array<int, 2> windings_of(const Face& face, const Chart& chart, const Trace& trace) {
  return Judge(face, chart, trace).windings();
}

Sense sense_of(const Workpiece& work, const Face& face, Chart& chart, const Trace& trace) {
  const Sense rough = Judge(face, chart, trace).sense();
  if (!rough.fault) return rough;
  // A few chords can turn a sliver over, so a fault must show in a closer look too.
  const Trace fine = trace_of(work, face, chart, 16);
  const Sense sense = Judge(face, chart, fine).sense();
  if (!sense.fault || sense.fault == FaceFault::Kind::unbounded) return sense;
  return is_wider_than_gaps(work, chart, fine[sense.loop], sense.area) ? sense : Sense{};
}

}  // namespace stepdb::shape::occt
