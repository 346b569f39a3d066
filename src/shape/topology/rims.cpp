// An exact solid names the edges that its faces share, so an edge with one face is a hole. Polygons
// only touch, and faces that were meshed one by one leave cracks between them. The two banks of a
// crack run opposite ways and enclose next to no area, which tells it from a hole.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/text.hpp"
#include "shape/criteria.hpp"
#include "shape/topology/topology.hpp"

namespace stepdb::shape {
namespace {

/// A face that is lost leaves this many rims at most, if it is a disc or a tube. Cracks come by the
/// dozen.
constexpr std::size_t rims_of_one_face = 2;

struct Rim {
  const Side* first = nullptr;
  space::Vector twice_area;
  double length = 0;

  double width() const { return space::length(twice_area) / length; }
};

/// Sides belong to one rim if their ends lie in one cell of a grid, since banks need not share any.
std::vector<Rim> rims_of(const Body& body, const std::vector<Side>& sides, double cell) {
  std::map<std::array<double, 3>, Place> cells;
  const auto cell_of = [&](Place vertex) {
    const space::Vector point = body.vertices[vertex].point / cell;
    return cells
        .try_emplace({std::round(point.x), std::round(point.y), std::round(point.z)},
                     static_cast<Place>(cells.size()))
        .first->second;
  };
  std::vector<graph::Edge> links;
  links.reserve(sides.size());
  for (const Side& side : sides) {
    links.push_back({cell_of(body.start_of(side.use)), cell_of(body.end_of(side.use))});
  }
  const graph::Components pieces = pieces_of(cells.size(), links);
  std::vector<Rim> rims(pieces.count);
  for (std::size_t i = 0; i < sides.size(); ++i) {
    Rim& rim = rims[pieces.of[links[i].from]];
    if (rim.first == nullptr) rim.first = &sides[i];
    const space::Vector& origin = body.vertices[body.start_of(rim.first->use)].point;
    const space::Vector start = body.vertices[body.start_of(sides[i].use)].point - origin;
    const space::Vector end = body.vertices[body.end_of(sides[i].use)].point - origin;
    rim.twice_area += cross(start, end);
    rim.length += length(end - start);
  }
  return rims;
}

bool check_rims_of_polygons(const Body& body, const Shell& shell, const std::vector<Side>& sides,
                            Faults& faults) {
  const double diagonal = body.box_of_vertices().diagonal();
  std::vector<Rim> rims = rims_of(body, sides, largest_harmless_gap * diagonal);
  const bool are_few = rims.size() <= rims_of_one_face;
  std::erase_if(rims, [&](const Rim& rim) { return rim.width() <= body.uncertainty; });
  if (rims.empty()) return true;
  const Rim& widest = *std::max_element(
      rims.begin(), rims.end(),
      [](const Rim& left, const Rim& right) { return left.width() < right.width(); });
  const bool is_hole = are_few || body.form == BodyForm::faceted ||
                       severity_of_gap(widest.width(), diagonal) == Severity::error;
  faults.add(criteria::open_shell, is_hole ? severity_in(shell) : Severity::warning, shell.number,
             fmt::format("shell #{} is not closed: it has {}, up to {} wide, beside face #{} at {}",
                         shell.number, counted(rims.size(), is_hole ? "hole" : "crack"),
                         length_text(body, widest.width()), body.faces[widest.first->face].number,
                         edge_text(body, widest.first->use.edge)));
  return !is_hole;
}

}  // namespace

bool check_rims(const Body& body, const Shell& shell, const std::vector<Side>& rim,
                Faults& faults) {
  if (body.form != BodyForm::exact) return check_rims_of_polygons(body, shell, rim, faults);
  std::set<Number> edges;
  std::set<Number> faces;
  for (const Side& side : rim) {
    edges.insert(body.edges[side.use.edge].number);
    faces.insert(body.faces[side.face].number);
  }
  faults.add(criteria::open_shell, severity_in(shell), shell.number,
             fmt::format("shell #{} is not closed: no face lies across {} ({}) from {} ({})",
                         shell.number, counted(rim.size(), "edge"), numbers_text(edges),
                         counted(faces.size(), "face"), numbers_text(faces)));
  return false;
}

}  // namespace stepdb::shape
