#include "shape/reading/values.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "space/placement.hpp"

namespace stepdb::shape {
namespace {

template <typename T>
T required(const std::optional<T>& value, const mapping::Node& owner, std::string_view attribute) {
  if (!value) throw bad_attribute(owner, attribute);
  return *value;
}

}  // namespace

Unreadable unsupported(const mapping::Node& instance) {
  return Unreadable(fmt::format("#{} is of the type {}, which the shape checks cannot use there",
                                instance.number(), instance.instance().type->name));
}

Unreadable bad_attribute(const mapping::Node& owner, std::string_view attribute) {
  return Unreadable(fmt::format("#{} has no usable {}", owner.number(), attribute));
}

mapping::Node instance_in(const mapping::Node& owner, std::string_view attribute) {
  const mapping::Node node = owner[attribute];
  if (!node) throw bad_attribute(owner, attribute);
  return node;
}

std::vector<mapping::Node> instances_in(const mapping::Node& owner, std::string_view attribute) {
  std::vector<mapping::Node> nodes = owner[attribute].items();
  if (nodes.empty() || std::any_of(nodes.begin(), nodes.end(), std::logical_not()))
    throw bad_attribute(owner, attribute);
  return nodes;
}

double real_in(const mapping::Node& owner, std::string_view attribute) {
  return required(owner[attribute].real(), owner, attribute);
}

bool flag_in(const mapping::Node& owner, std::string_view attribute) {
  return required(owner[attribute].flag(), owner, attribute);
}

space::Vector position_of(const mapping::Node& point, double millimetres) {
  if (!point.is("cartesian_point")) throw unsupported(point);
  return required(space::point_of(point, millimetres), point, "coordinates");
}

space::Vector direction_in(const mapping::Node& owner, std::string_view attribute) {
  return required(space::direction_of(owner[attribute]), owner, attribute);
}

space::Transform frame_in(const mapping::Node& owner, std::string_view attribute,
                          double millimetres) {
  return required(space::transform_of(owner[attribute], millimetres), owner, attribute);
}

void require_shallow(const mapping::Node& instance, int depth) {
  if (depth > max_derivation) {
    throw Unreadable(fmt::format("#{} is defined by itself, or in over {} steps", instance.number(),
                                 max_derivation));
  }
}

}  // namespace stepdb::shape
