#include "structure/reading/frames.hpp"

#include <cmath>

#include "space/placement.hpp"
#include "space/units.hpp"

namespace stepdb::structure {
namespace {

using mapping::Node;
using space::Transform;

/// What lays `inner` on `outer`.
std::optional<Transform> laid_on(const std::optional<Transform>& inner,
                                 const std::optional<Transform>& outer) {
  if (!inner || !outer) return std::nullopt;
  const Transform transform = *outer * inner->inverse();
  if (!std::isnormal(transform.determinant()) || !std::isfinite(length(transform.origin)))
    return std::nullopt;
  return transform;
}

}  // namespace

RoundedTransform rounded(const Transform& transform) {
  RoundedTransform numbers = {};
  std::size_t next = 0;
  for (const space::Vector& column : {transform.x, transform.y, transform.z, transform.origin}) {
    for (const double number : {column.x, column.y, column.z}) {
      // Adding 0 turns -0 into 0.
      numbers.at(next++) = std::isnan(number) ? 0 : std::round(number * 1e6) + 0.0;
    }
  }
  return numbers;
}

std::optional<double> Frames::stated_millimetres(const Node& representation) {
  const Node context = representation["context_of_items"];
  const auto [known, is_new] = millimetres_.try_emplace(context.index());
  if (is_new) known->second = space::scale_of(context).millimetres;
  return known->second;
}

double Frames::millimetres(const Node& representation) {
  return stated_millimetres(representation).value_or(1);
}

std::optional<Transform> Frames::frame_in(const Node& placement, const Node& representation) {
  const std::optional<Transform> frame =
      space::transform_of(placement, millimetres(representation));
  if (frame && frame->origin != space::Vector() && representation &&
      !stated_millimetres(representation) && without_unit_.insert(representation.index()).second) {
    draft_.report(codes::unresolved_placement, representation, std::nullopt,
                  "has no length unit, so its placements are taken to be in millimetres");
  }
  return frame;
}

bool Frames::lists(const Node& representation, const Node& item) {
  const auto [known, is_new] = items_.try_emplace(representation.index());
  if (is_new) {
    for (const Node& each : representation["items"].items()) known->second.insert(each.index());
  }
  return known->second.contains(item.index());
}

std::optional<Transform> Frames::forward_across(const Node& relationship) {
  if (!relationship.is("representation_relationship_with_transformation")) return Transform();
  const Node first = relationship["rep_1"];
  const Node second = relationship["rep_2"];
  const Node transformation = relationship["transformation_operator"];
  if (!transformation.is("item_defined_transformation"))
    return laid_on(Transform(), frame_in(transformation, second));

  Node in_first = transformation["transform_item_1"];
  Node in_second = transformation["transform_item_2"];
  // Some exporters have the items in another order than the representations.
  if (!(lists(first, in_first) && lists(second, in_second)) && lists(first, in_second) &&
      lists(second, in_first))
    std::swap(in_first, in_second);
  return laid_on(frame_in(in_first, first), frame_in(in_second, second));
}

std::optional<Transform> Frames::across(const Node& relationship, bool is_forward) {
  const std::optional<Transform> forward = forward_across(relationship);
  return is_forward ? forward : laid_on(forward, Transform());
}

std::optional<Transform> Frames::of_mapped(const Node& item, const Node& user) {
  const Node map = item["mapping_source"];
  return laid_on(frame_in(map["mapping_origin"], map["mapped_representation"]),
                 frame_in(item["mapping_target"], user));
}

}  // namespace stepdb::structure
