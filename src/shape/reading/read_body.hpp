#pragma once

#include <optional>

#include "mapping/node.hpp"
#include "shape/faults.hpp"
#include "space/units.hpp"

namespace stepdb::shape {

/// Reads a representation's item. All that it cannot take gets a finding: a curve or a surface is
/// then left out, and for a fault in the topology there is no body.
std::optional<Body> read_body(const mapping::Node& item, const space::Scale& scale, Faults& faults);

/// The two halves of that, which throw Unreadable.
void read_brep(const mapping::Node& item, const space::Scale& scale, Body& body, Faults& faults);
void read_tessellation(const mapping::Node& item, double millimetres, Body& body, Faults& faults);

}  // namespace stepdb::shape
