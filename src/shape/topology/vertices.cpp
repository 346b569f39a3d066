// The nodes of both graphs here are corners: a vertex, as one face has it. Linked across the edges
// that leave the vertex, corners make the fans of faces around it. Linked along the edges of their
// face, they make its loops, of which two that touch count as one.

#include <fmt/format.h>

#include <map>
#include <unordered_map>

#include "shape/criteria.hpp"
#include "shape/topology/topology.hpp"

namespace stepdb::shape {
namespace {

class Corners {
 public:
  Place at(Place vertex, Place face) {
    const auto [entry, is_new] =
        places_.try_emplace(std::uint64_t{vertex} << 32U | face, static_cast<Place>(all.size()));
    if (is_new) all.emplace_back(vertex, face);
    return entry->second;
  }

  std::vector<std::pair<Place, Place>> all;  ///< The vertex and the face of each.

 private:
  std::unordered_map<std::uint64_t, Place> places_;
};

}  // namespace

void check_vertices(const Body& body, const Shell& shell, const Incidence& incidence,
                    Faults& faults) {
  Corners corners;
  std::vector<graph::Edge> across;
  std::vector<graph::Edge> along;
  for (const std::span<const Side> sides : incidence.edges()) {
    const Edge& edge = body.edges[sides.front().use.edge];
    for (const Place vertex : {edge.start, edge.end}) {
      across.push_back({corners.at(vertex, sides[0].face), corners.at(vertex, sides[1].face)});
    }
    for (const Side& side : sides) {
      along.push_back({corners.at(edge.start, side.face), corners.at(edge.end, side.face)});
    }
  }
  for (Place face = shell.first_face; face < shell.end_face; ++face) {
    for (const Loop& loop : body.faces[face].loops) {
      corners.at(loop.edges.empty() ? loop.vertex : body.start_of(loop.edges.front()), face);
    }
  }

  const graph::Components fans = pieces_of(corners.all.size(), std::move(across));
  std::unordered_map<Place, Place> first_corners;
  std::map<Place, Place> pinched;  // A corner in another fan than the first, by vertex.
  for (Place corner = 0; corner < corners.all.size(); ++corner) {
    const Place vertex = corners.all[corner].first;
    const Place first = first_corners.try_emplace(vertex, corner).first->second;
    if (fans.of[first] != fans.of[corner]) pinched.try_emplace(vertex, corner);
  }
  const auto face_of = [&](Place corner) { return body.faces[corners.all[corner].second].number; };
  for (const auto& [vertex, corner] : pinched) {
    const Number number = body.vertices[vertex].number;
    faults.add(
        criteria::non_manifold_vertex, Severity::warning, number == 0 ? face_of(corner) : number,
        fmt::format("shell #{} touches itself at {}, between the faces #{} and #{}", shell.number,
                    vertex_text(body, vertex), face_of(first_corners.at(vertex)), face_of(corner)));
  }

  const std::int64_t vertices = std::ssize(first_corners);
  const std::int64_t edges = std::ssize(incidence.edges());
  const std::int64_t faces = shell.end_face - shell.first_face;
  const std::int64_t loops = pieces_of(corners.all.size(), std::move(along)).count;
  const std::int64_t sum = vertices - edges + 2 * faces - loops;
  if (sum <= 2 && sum % 2 == 0) return;
  faults.add(
      criteria::euler, Severity::warning, shell.number,
      fmt::format("shell #{} breaks Euler's formula: vertices - edges + 2 faces - loops is "
                  "{} - {} + {} - {} = {}, where a closed surface has 2 less twice its genus",
                  shell.number, vertices, edges, 2 * faces, loops, sum));
}

}  // namespace stepdb::shape
