#include <algorithm>
#include <map>
#include <set>

#include "shape/occt/convert.hpp"
#include "shape/occt/jobs.hpp"
#include "shape/occt/trace.hpp"

namespace stepdb::shape::occt {
namespace {

/// Normals that are nearer than this, as a cosine, or as near to opposite, are tangent.
constexpr double tangent = 0.998;

class Checker {
 public:
  explicit Checker(Workpiece& work)
      : work_(work), body_(work.body), answer_(work.answer), pyramids_(body_.faces.size()) {}

  void check(const std::vector<Place>& enclosing_shells) {
    answer_.diagonal = diagonal();
    for (Place edge = 0; edge < body_.edges.size(); ++edge) check_edge(edge);
    for (Place face = 0; face < body_.faces.size(); ++face) {
      work_.attempt(body_.faces[face].number, [&] { check_face(face); });
    }
    check_undecided_faces();
    if (!is_fit_ || !answer_.face_faults.empty() || !answer_.refusals.empty()) return;
    for (const Place shell : enclosing_shells) {
      if (is_inward(body_.shells[shell])) answer_.inward_shells.push_back(shell);
    }
  }

 private:
  /// The edges of a ball, or of a ring, may say little of its size.
  double diagonal() const {
    space::Box box = work_.box;
    constexpr std::size_t few_faces = 3;
    if (body_.faces.size() > few_faces) return box.diagonal();
    for (const Surface& surface : body_.surfaces) {
      const auto* round = std::get_if<ElementarySurface>(&surface.form);
      if (round == nullptr || round->kind < ElementarySurface::Kind::sphere) continue;
      const double radius = std::abs(round->radius) + round->second;
      box.add(round->frame.origin + space::Vector{radius, radius, radius});
      box.add(round->frame.origin - space::Vector{radius, radius, radius});
    }
    return std::max(box.diagonal(), body_.uncertainty);
  }

  /// Returns whether it is harmless.
  bool note(const Gap& gap) {
    if (gap.size <= body_.uncertainty) return true;
    answer_.gaps.push_back(gap);
    if (gap.size <= largest_harmless_gap * answer_.diagonal) return true;
    is_fit_ = false;
    return false;
  }

  void check_edge(Place place) {
    const Edge& edge = body_.edges[place];
    const EdgePath& path = work_.paths[place];
    const bool has_start = note({.vertex = edge.start, .edge = place, .size = path.start_gap});
    const bool has_end = (edge.end == edge.start && path.end_gap == path.start_gap) ||
                         note({.vertex = edge.end, .edge = place, .size = path.end_gap});
    if (!has_start || !has_end) {
      loose_edges_.insert(place);
    } else if (path.is_misstated) {
      answer_.reversed_edges.push_back(place);
    }
  }

  void check_face(Place place) {
    const Face& face = body_.faces[place];
    std::optional<FaceSurface> surface = work_.surface_of(face);
    if (!surface) {
      is_fit_ = false;
      return;
    }
    const Trace trace = trace_of(work_, face, surface->chart);
    pyramids_[place] = pyramid_over(trace);
    if (!check_gaps(place, surface->chart, trace) || !surface->has_agreed_normal) return;
    const Sense sense = sense_of(work_, face, surface->chart, trace);
    if (sense.fault) answer_.face_faults.push_back({*sense.fault, place, sense.loop});
    if (sense.is_undecided) undecided_.push_back(place);
  }

  /// Returns whether the loops lie on the surface well enough to say which way they run.
  bool check_gaps(Place place, Chart& chart, const Trace& trace) {
    bool is_close = true;
    for (std::size_t i = 0; i < trace.size(); ++i) {
      const Loop& loop = body_.faces[place].loops[i];
      std::map<Place, double> widest;
      std::map<Place, gp_Pnt2d> starts;
      for (const Sample& sample : trace[i]) {
        widest[sample.edge] = std::max(widest[sample.edge], sample.spot.gap);
        starts.try_emplace(sample.edge, sample.spot.uv);
      }
      const auto check_vertex = [&](Place vertex, const std::optional<gp_Pnt2d>& close_by) {
        const double gap = chart.locate(to_point(body_.vertices[vertex].point), close_by).gap;
        is_close = note({.vertex = vertex, .face = place, .size = gap}) && is_close;
      };
      if (loop.edges.empty()) check_vertex(loop.vertex, {});
      for (const EdgeUse use : loop.edges) {
        const auto start = starts.find(use.edge);
        check_vertex(body_.start_of(use),
                     start == starts.end() ? std::nullopt : std::optional(start->second));
        // A polygon's sides lie where its corners do.
        if (body_.edges[use.edge].number == 0) continue;
        is_close = !loose_edges_.contains(use.edge) &&
                   note({.edge = use.edge, .face = place, .size = widest[use.edge]}) && is_close;
      }
    }
    return is_close;
  }

  /// If the wrong side of a loop is taken for the face, it folds back over every neighbour that it
  /// should continue smoothly. Without such a neighbour, both sides make a solid.
  void check_undecided_faces() {
    if (undecided_.empty()) return;
    std::multimap<Place, Place> faces_at;
    for (Place face = 0; face < body_.faces.size(); ++face) {
      for (const Loop& loop : body_.faces[face].loops) {
        for (const EdgeUse use : loop.edges) faces_at.emplace(use.edge, face);
      }
    }
    std::set<Place> faulty;
    for (const FaceFault& fault : answer_.face_faults) faulty.insert(fault.face);
    for (const Place face : undecided_) {
      work_.attempt(body_.faces[face].number, [&] {
        if (folds_back(face, faces_at, faulty))
          answer_.face_faults.push_back({FaceFault::Kind::inside_out, face, 0});
      });
    }
  }

  bool folds_back(Place face, const std::multimap<Place, Place>& faces_at,
                  const std::set<Place>& faulty) {
    bool has_fold = false;
    for (const Loop& loop : body_.faces[face].loops) {
      for (const EdgeUse use : loop.edges) {
        const auto [first, end] = faces_at.equal_range(use.edge);
        const auto other =
            std::find_if(first, end, [&](const auto& entry) { return entry.second != face; });
        if (other == end || faulty.contains(other->second)) continue;
        const gp_Pnt point = work_.paths[use.edge].at(0.43);
        const double cosine = normal_of(face, point).Dot(normal_of(other->second, point));
        if (cosine > tangent) return false;
        has_fold = has_fold || cosine < -tangent;
      }
    }
    return has_fold;
  }

  /// Of length 1, or 0 if it is not known.
  gp_Vec normal_of(Place place, const gp_Pnt& point) {
    const Face& face = body_.faces[place];
    std::optional<FaceSurface> surface = work_.surface_of(face);
    if (!surface || !surface->has_agreed_normal) return {};
    const gp_Vec normal = surface->chart.normal_at(surface->chart.locate(point, {}).uv);
    if (normal.Magnitude() <= gp::Resolution()) return {};
    return normal.Normalized() * (face.same_sense ? 1 : -1);
  }

  /// The volume under a fan of triangles that spans a face's loops, seen from the body's middle.
  double pyramid_over(const Trace& trace) const {
    const gp_XYZ tip = to_point((work_.box.low + work_.box.high) / 2).XYZ();
    gp_XYZ middle;
    gp_XYZ twice_area;
    double count = 0;
    for (const std::vector<Sample>& samples : trace) {
      for (std::size_t i = 0; i < samples.size(); ++i) {
        const gp_XYZ here = samples[i].point.XYZ() - tip;
        twice_area += here.Crossed(samples[(i + 1) % samples.size()].point.XYZ() - tip);
        middle += here;
        ++count;
      }
    }
    return count == 0 ? 0 : twice_area.Dot(middle / count) / 6;
  }

  /// The volume is integrated only where the fans do not plainly give the sign that is expected.
  bool is_inward(const Shell& shell) {
    double rough = 0;
    for (Place face = shell.first_face; face < shell.end_face; ++face) rough += pyramids_[face];
    const space::Vector size = work_.box.high - work_.box.low;
    const double plain = std::max(size.x * size.y * size.z / 50, std::pow(length(size), 3) / 1e5);
    const bool is_void = shell.role == ShellRole::void_;
    if ((is_void ? -rough : rough) > plain) return is_void;
    const std::optional<Mass> mass = mass_of(work_, shell);
    return mass ? mass->volume < 0 : is_void;
  }

  Workpiece& work_;
  const Body& body_;
  Answer& answer_;
  bool is_fit_ = true;           ///< Every face has geometry, and no gap is an error.
  std::set<Place> loose_edges_;  ///< Those that a vertex lies far from.
  std::vector<Place> undecided_;
  std::vector<double> pyramids_;
};

}  // namespace

void check(Workpiece& work, const std::vector<Place>& enclosing_shells) {
  Checker(work).check(enclosing_shells);
}

}  // namespace stepdb::shape::occt
