#include "shape/reading/read_body.hpp"

#include <fmt/format.h>

#include "shape/reading/values.hpp"

namespace stepdb::shape {
namespace {

/// In millimetres, for a file that states none.
constexpr double usual_uncertainty = 0.001;
/// As a share of the coordinates' size. Below it, a gap may come of our own arithmetic.
constexpr double rounding = 1e-10;

}  // namespace

std::optional<Body> read_body(const mapping::Node& item, const space::Scale& scale,
                              Faults& faults) {
  Body body{.number = item.number(), .has_length_unit = scale.millimetres.has_value()};
  try {
    if (item.is("tessellated_item")) {
      read_tessellation(item, scale.millimetres.value_or(1), body, faults);
    } else {
      read_brep(item, scale, body, faults);
    }
  } catch (const AlreadyReported&) {
    return std::nullopt;
  } catch (const Unreadable& cause) {
    faults.add_unchecked(item.number(), fmt::format("body #{}", item.number()), cause.what());
    return std::nullopt;
  }
  double nearest = body.vertices.empty() ? 0 : space::Box::far;
  for (const Vertex& vertex : body.vertices) nearest = std::min(nearest, length(vertex.point));
  body.uncertainty = std::max(scale.uncertainty.value_or(usual_uncertainty), rounding * nearest);
  return body;
}

}  // namespace stepdb::shape
