#pragma once

#include <stdexcept>
#include <string>

#include "mapping/node.hpp"
#include "space/vector.hpp"

// Attributes that a shape cannot do without. Each function throws Unreadable.

namespace stepdb::shape {

/// Says why something in a file cannot be taken as part of a shape.
struct Unreadable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Thrown in place of that where the cause has a finding of its own already.
struct AlreadyReported : Unreadable {
  using Unreadable::Unreadable;
};

/// For an instance of an entity that the shape checks have no use for here.
Unreadable unsupported(const mapping::Node& instance);
Unreadable bad_attribute(const mapping::Node& owner, std::string_view attribute);

mapping::Node instance_in(const mapping::Node& owner, std::string_view attribute);
/// At least one.
std::vector<mapping::Node> instances_in(const mapping::Node& owner, std::string_view attribute);
double real_in(const mapping::Node& owner, std::string_view attribute);
bool flag_in(const mapping::Node& owner, std::string_view attribute);

space::Vector position_of(const mapping::Node& point, double millimetres);
space::Vector direction_in(const mapping::Node& owner, std::string_view attribute);
space::Transform frame_in(const mapping::Node& owner, std::string_view attribute,
                          double millimetres);

/// Curves are made of curves, and shells, faces and edges may be reversed ones, in a faulty file
/// without end.
constexpr int max_derivation = 16;
void require_shallow(const mapping::Node& instance, int depth);

}  // namespace stepdb::shape
