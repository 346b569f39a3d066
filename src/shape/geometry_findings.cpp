#include "shape/geometry_findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "shape/criteria.hpp"

namespace stepdb::shape {
namespace {

/// "surface #12 (placed by #13) of face #14"
std::string surface_text(const Body& body, Place face_place) {
  const Face& face = body.faces[face_place];
  const Surface& surface = body.surfaces[face.surface];
  if (surface.number == 0) return fmt::format("the plane of face #{}", face.number);
  const std::string placement = surface.placement_number == 0
                                    ? ""
                                    : fmt::format(" (placed by #{})", surface.placement_number);
  return fmt::format("surface #{}{} of face #{}", surface.number, placement, face.number);
}

Number curve_number(const Body& body, Place edge) {
  return body.curves[body.edges[edge].curve].number;
}

const char* rule_of(const Gap& gap) {
  if (gap.face == nowhere) return criteria::vertex_off_edge;
  return gap.vertex == nowhere ? criteria::edge_off_surface : criteria::vertex_off_surface;
}

std::string gap_text(const Body& body, const Gap& gap, double diagonal) {
  const std::string what =
      gap.vertex == nowhere ? edge_text(body, gap.edge) : vertex_text(body, gap.vertex);
  const std::string from =
      gap.face == nowhere
          ? fmt::format("curve #{} of {}", curve_number(body, gap.edge), edge_text(body, gap.edge))
          : surface_text(body, gap.face);
  if (!std::isfinite(gap.size)) return fmt::format("{} lies immeasurably far off {}", what, from);
  return fmt::format("{} lies {} off {}: {:.2g}% of the body's diagonal, with an uncertainty of {}",
                     what, length_text(body, gap.size), from, 100 * gap.size / diagonal,
                     length_text(body, body.uncertainty));
}

/// An error stands for the gaps of one vertex or one face. Small gaps come of how a whole body was
/// approximated, so one warning stands for all of a kind.
void report_gaps(const Body& body, const Answer& answer, Faults& faults) {
  struct Group {
    Gap widest;
    std::size_t count = 0;
  };
  std::map<std::pair<std::string_view, Place>, Group> groups;
  for (const Gap& gap : answer.gaps) {
    const bool is_error = severity_of_gap(gap.size, answer.diagonal) == Severity::error;
    const Place owner = gap.face == nowhere ? gap.vertex : gap.face;
    Group& group = groups[{rule_of(gap), is_error ? owner : nowhere}];
    if (group.count == 0 || gap.size > group.widest.size) group.widest = gap;
    ++group.count;
  }
  for (const auto& [key, group] : groups) {
    const Gap& gap = group.widest;
    std::string message = gap_text(body, gap, answer.diagonal);
    if (group.count > 1) {
      message += fmt::format("; it is the widest of {} such gaps{}", group.count,
                             key.second == nowhere ? fmt::format(" in body #{}", body.number) : "");
    }
    faults.add(rule_of(gap), severity_of_gap(gap.size, answer.diagonal),
               gap.face == nowhere ? body.vertices[gap.vertex].number : body.faces[gap.face].number,
               std::move(message));
  }
}

std::string curved_edges_text(const Body& body, const Face& face) {
  std::set<Number> numbers;
  for (const Loop& loop : face.loops) {
    for (const EdgeUse use : loop.edges) {
      const Edge& edge = body.edges[use.edge];
      if (edge.curve != nowhere && !std::holds_alternative<Line>(body.curves[edge.curve].form))
        numbers.insert(edge.number);
    }
  }
  return numbers_text(numbers);
}

void report_face(const Body& body, const FaceFault& fault, Faults& faults) {
  const Face& face = body.faces[fault.face];
  const Number bound = face.loops[fault.loop].bound;
  const auto add = [&](const char* rule, std::string message) {
    faults.add(rule, body.is_solid() ? Severity::error : Severity::warning, face.number,
               std::move(message));
  };
  switch (fault.kind) {
    case FaceFault::Kind::inside_out:
      return add(criteria::face_normal,
                 fmt::format("face #{} is inside out: its bound #{} runs against the normal that "
                             "it takes from surface #{}",
                             face.number, bound, body.surfaces[face.surface].number));
    case FaceFault::Kind::unbounded:
      return add(
          criteria::edge_direction,
          fmt::format("the bounds on {} go round it and enclose nothing: one of the edges {} "
                      "runs the wrong way round its curve",
                      surface_text(body, fault.face), curved_edges_text(body, face)));
    case FaceFault::Kind::reversed_hole:
      return add(criteria::face_normal,
                 fmt::format("bound #{} is a hole in face #{}, but runs as an outer bound does",
                             bound, face.number));
    case FaceFault::Kind::stray_loop:
      return add(
          criteria::misplaced_loop,
          fmt::format("bound #{} lies outside the outer bound of face #{}", bound, face.number));
  }
}

}  // namespace

void report_geometry(const Body& body, const Answer& answer, Faults& faults) {
  report_gaps(body, answer, faults);
  for (const Place place : answer.reversed_edges) {
    const Edge& edge = body.edges[place];
    faults.add(criteria::edge_direction, Severity::error, edge.number,
               fmt::format("edge #{} runs against curve #{}: going the way that it says, the curve "
                           "never leads from {} to {}",
                           edge.number, curve_number(body, place), vertex_text(body, edge.start),
                           vertex_text(body, edge.end)));
  }
  for (const FaceFault& fault : answer.face_faults) report_face(body, fault, faults);
  for (const Refusal& refusal : answer.refusals) {
    faults.add_unchecked(refusal.instance, fmt::format("the geometry of #{}", refusal.instance),
                         refusal.cause);
  }
}

void report_facing(const Body& body, const Shell& shell, bool is_inward, Faults& faults) {
  if (shell.role == ShellRole::void_ && !is_inward) {
    faults.add(criteria::void_normal, Severity::error, shell.number,
               fmt::format("the faces of void #{} look into the material of solid #{}, so the void "
                           "would add to its volume",
                           shell.number, body.number));
  } else if (shell.role != ShellRole::void_ && is_inward) {
    faults.add(criteria::shell_normal, severity_in(shell), shell.number,
               fmt::format("shell #{} of body #{} is inside out: its faces look inward",
                           shell.number, body.number));
  }
}

}  // namespace stepdb::shape
