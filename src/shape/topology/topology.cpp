#include "shape/topology/topology.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "base/text.hpp"
#include "shape/criteria.hpp"

namespace stepdb::shape {
namespace {

class ShellChecker {
 public:
  ShellChecker(const Body& body, const Shell& shell, Faults& faults)
      : body_(body), shell_(shell), faults_(faults), incidence_(body, shell) {}

  /// Returns whether the shell encloses a volume.
  bool check() {
    const bool has_closed_loops = check_loops();
    std::vector<Side> rim;
    std::vector<std::span<const Side>> clashes;
    bool is_manifold = true;
    bool is_balanced = true;
    for (const std::span<const Side> sides : incidence_.edges()) {
      const auto forward = std::count_if(sides.begin(), sides.end(),
                                         [](const Side& side) { return side.use.is_forward; });
      if (sides.size() == 1) {
        rim.push_back(sides.front());
      } else if (sides.size() > 2) {
        const bool is_even = 2 * forward == std::ssize(sides);
        report_crowded_edge(sides, is_even);
        is_manifold = false;
        is_balanced = is_balanced && is_even;
      } else if (forward != 1) {
        clashes.push_back(sides);
      }
    }
    report_clashes(clashes);
    // Open sheets are often written as one shell of loose faces, and lose nothing by it.
    if (shell_.role == ShellRole::open_sheet) return false;

    const bool is_closed = rim.empty() || check_rims(body_, shell_, rim, faults_);
    if (rim.empty() && check_connected() && is_manifold && has_closed_loops && clashes.empty())
      check_vertices(body_, shell_, incidence_, faults_);
    return is_closed && is_balanced && clashes.empty();
  }

 private:
  bool check_loops() {
    bool all_closed = true;
    for (Place face = shell_.first_face; face < shell_.end_face; ++face) {
      for (const Loop& loop : body_.faces[face].loops) {
        all_closed = check_loop(body_.faces[face], loop) && all_closed;
      }
    }
    return all_closed;
  }

  bool check_loop(const Face& face, const Loop& loop) {
    std::optional<std::pair<EdgeUse, EdgeUse>> widest;
    double gap = -1;
    for (std::size_t i = 0; i < loop.edges.size(); ++i) {
      const EdgeUse use = loop.edges[i];
      const EdgeUse next = loop.edges[(i + 1) % loop.edges.size()];
      if (body_.end_of(use) == body_.start_of(next)) continue;
      const double size = length(body_.vertices[body_.end_of(use)].point -
                                 body_.vertices[body_.start_of(next)].point);
      if (size <= gap) continue;
      gap = size;
      widest = {use, next};
    }
    if (!widest) return true;
    // Two vertices in one place are one to any receiver.
    faults_.add(criteria::open_loop, gap > body_.uncertainty ? Severity::error : Severity::warning,
                face.number,
                fmt::format("bound #{} of face #{} is not closed: {} ends at {}, and {} starts {} "
                            "away, at {}",
                            loop.bound, face.number, edge_text(body_, widest->first.edge),
                            vertex_text(body_, body_.end_of(widest->first)),
                            edge_text(body_, widest->second.edge), length_text(body_, gap),
                            vertex_text(body_, body_.start_of(widest->second))));
    return false;
  }

  void report_crowded_edge(std::span<const Side> sides, bool is_even) {
    const Place edge = sides.front().use.edge;
    const Number number = body_.edges[edge].number;
    // Polygons share an edge merely by touching, which two lumps of a solid may.
    const bool may_only_touch = number == 0 && is_even;
    faults_.add(criteria::non_manifold_edge,
                may_only_touch ? Severity::warning : severity_in(shell_),
                number == 0 ? face_of(sides.front()) : number,
                fmt::format("{} faces of shell #{} meet at {}, where two should: #{}, #{}, #{}{}",
                            sides.size(), shell_.number, edge_text(body_, edge), face_of(sides[0]),
                            face_of(sides[1]), face_of(sides[2]), sides.size() > 3 ? ", ..." : ""));
  }

  /// A reversed loop clashes at all of its edges, and each of its neighbours at only some. So the
  /// blame for an edge goes to the loop that has the greater share of clashes.
  void report_clashes(const std::vector<std::span<const Side>>& clashes) {
    std::unordered_map<const Loop*, std::size_t> counts;
    for (const std::span<const Side> sides : clashes) {
      for (const Side& side : sides) ++counts[side.loop];
    }
    const auto blame = [&](const Side& side) {
      const std::size_t count = counts.at(side.loop);
      return std::pair(static_cast<double>(count) / static_cast<double>(side.loop->edges.size()),
                       count);
    };
    std::unordered_map<Number, bool> is_reported;
    for (const std::span<const Side> sides : clashes) {
      const bool is_second = blame(sides[1]) > blame(sides[0]);
      const Side& side = sides[is_second ? 1 : 0];
      const Side& other = sides[is_second ? 0 : 1];
      if (std::exchange(is_reported[face_of(side)], true)) continue;
      faults_.add(criteria::adjacent_normals, severity_in(shell_), face_of(side),
                  fmt::format("{} is turned against its neighbour, {}, in shell #{}: both run the "
                              "same way along {}",
                              side_text(side), side_text(other), shell_.number,
                              edge_text(body_, side.use.edge)));
    }
  }

  bool check_connected() {
    std::vector<graph::Edge> links;
    for (const std::span<const Side> sides : incidence_.edges()) {
      for (const Side& side : sides.subspan(1)) {
        links.push_back({sides.front().face - shell_.first_face, side.face - shell_.first_face});
      }
    }
    const graph::Components pieces =
        pieces_of(shell_.end_face - shell_.first_face, std::move(links));
    if (pieces.count == 1) return true;
    const auto stray = std::find_if(pieces.of.begin(), pieces.of.end(),
                                    [&](std::uint32_t piece) { return piece != pieces.of[0]; });
    // A tessellated solid has no other way to hold its voids.
    faults_.add(criteria::disconnected,
                body_.form == BodyForm::tessellated ? Severity::warning : severity_in(shell_),
                shell_.number,
                fmt::format("shell #{} falls into {}: no edges lead from face #{} to face #{}",
                            shell_.number, counted(pieces.count, "piece"),
                            body_.faces[shell_.first_face].number,
                            body_.faces[shell_.first_face + (stray - pieces.of.begin())].number));
    return false;
  }

  Number face_of(const Side& side) const { return body_.faces[side.face].number; }

  std::string side_text(const Side& side) const {
    if (side.loop->bound == 0) return fmt::format("a triangle of face #{}", face_of(side));
    return fmt::format("bound #{} of face #{}", side.loop->bound, face_of(side));
  }

  const Body& body_;
  const Shell& shell_;
  Faults& faults_;
  Incidence incidence_;
};

}  // namespace

std::vector<Place> check_topology(const Body& body, Faults& faults) {
  std::vector<Place> enclosing;
  for (Place shell = 0; shell < body.shells.size(); ++shell) {
    if (ShellChecker(body, body.shells[shell], faults).check()) enclosing.push_back(shell);
  }
  return enclosing;
}

}  // namespace stepdb::shape
