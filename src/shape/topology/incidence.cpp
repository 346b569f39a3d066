#include "shape/topology/incidence.hpp"

#include <algorithm>

namespace stepdb::shape {
namespace {

bool is_single_point(const Body& body, const Edge& edge) {
  if (edge.start != edge.end || edge.curve == nowhere) return false;
  const auto& form = body.curves[edge.curve].form;
  if (const auto* conic = std::get_if<Conic>(&form)) return conic->first <= body.uncertainty;
  const auto* spline = std::get_if<SplineCurve>(&form);
  if (spline == nullptr) return std::holds_alternative<Line>(form);
  return std::all_of(spline->poles.begin(), spline->poles.end(), [&](const space::Vector& pole) {
    return length(pole - spline->poles.front()) <= body.uncertainty;
  });
}

}  // namespace

Incidence::Incidence(const Body& body, const Shell& shell) {
  for (Place face = shell.first_face; face < shell.end_face; ++face) {
    for (const Loop& loop : body.faces[face].loops) {
      for (const EdgeUse use : loop.edges) {
        if (!is_single_point(body, body.edges[use.edge])) sides_.push_back({use, face, &loop});
      }
    }
  }
  std::stable_sort(sides_.begin(), sides_.end(), [](const Side& left, const Side& right) {
    return left.use.edge < right.use.edge;
  });
  for (auto first = sides_.begin(); first != sides_.end();) {
    const auto end = std::find_if(
        first, sides_.end(), [&](const Side& side) { return side.use.edge != first->use.edge; });
    edges_.emplace_back(first, end);
    first = end;
  }
}

graph::Components pieces_of(std::size_t node_count, std::vector<graph::Edge> links) {
  const std::size_t count = links.size();
  for (std::size_t i = 0; i < count; ++i) links.push_back({links[i].to, links[i].from});
  return graph::Digraph(node_count, links).components();
}

}  // namespace stepdb::shape
