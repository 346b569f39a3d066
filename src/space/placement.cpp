#include "space/placement.hpp"

#include <array>

namespace stepdb::space {
namespace {

using mapping::Node;

std::optional<Vector> normalized(const Vector& vector) {
  const double size = length(vector);
  if (size == 0 || !std::isfinite(size)) return std::nullopt;
  return vector / size;
}

std::optional<Vector> direction_or(const Node& direction, const Vector& fallback) {
  return direction.is_unset() ? fallback : direction_of(direction);
}

/// What is left of `wanted` at right angles to `axis`.
std::optional<Vector> square_to(const Vector& axis, const Vector& wanted) {
  const Vector rest = wanted - axis * dot(wanted, axis);
  return length(rest) < 1e-12 ? std::nullopt : normalized(rest);
}

std::optional<Transform> frame_of(const Node& origin, const Node& z_axis, const Node& x_axis,
                                  double millimetres) {
  const std::optional<Vector> point = point_of(origin, millimetres);
  const std::optional<Vector> z = direction_or(z_axis, {0, 0, 1});
  if (!point || !z) return std::nullopt;
  const Vector usual = square_to(*z, {1, 0, 0}) ? Vector{1, 0, 0} : Vector{0, 1, 0};
  const std::optional<Vector> wanted = direction_or(x_axis, usual);
  const std::optional<Vector> x = wanted ? square_to(*z, *wanted) : std::nullopt;
  if (!x) return std::nullopt;
  return Transform{*x, cross(*z, *x), *z, *point};
}

std::optional<Transform> transform_of_operator(const Node& node, double millimetres) {
  const std::optional<Transform> frame =
      frame_of(node["local_origin"], node["axis3"], node["axis1"], millimetres);
  if (!frame) return std::nullopt;
  const std::optional<Vector> y = direction_or(node["axis2"], frame->y);
  const std::optional<double> scale = node["scale"].is_unset() ? 1.0 : node["scale"].real();
  if (!y || !scale || *scale <= 0) return std::nullopt;
  const double hand = dot(*y, frame->y) < 0 ? -1 : 1;
  return Transform{frame->x * *scale, frame->y * (hand * *scale), frame->z * *scale, frame->origin};
}

}  // namespace

std::optional<Vector> coordinates_in(const Node& list) {
  const std::vector<Node> items = list.items();
  std::array<double, 3> values = {};
  if (items.empty() || items.size() > values.size()) return std::nullopt;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::optional<double> value = items[i].real();
    if (!value) return std::nullopt;
    values.at(i) = *value;
  }
  return Vector{values[0], values[1], values[2]};
}

std::optional<Vector> point_of(const Node& point, double millimetres) {
  const std::optional<Vector> written = coordinates_in(point["coordinates"]);
  if (!written || !std::isfinite(length(*written * millimetres))) return std::nullopt;
  return *written * millimetres;
}

std::optional<Vector> direction_of(const Node& direction) {
  const std::optional<Vector> ratios = coordinates_in(direction["direction_ratios"]);
  return ratios ? normalized(*ratios) : std::nullopt;
}

std::optional<Transform> transform_of(const Node& placement, double millimetres) {
  if (placement.is("cartesian_transformation_operator"))
    return transform_of_operator(placement, millimetres);
  if (!placement.is("placement")) return std::nullopt;
  return frame_of(placement["location"], placement["axis"], placement["ref_direction"],
                  millimetres);
}

}  // namespace stepdb::space
