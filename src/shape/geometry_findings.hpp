#pragma once

#include "shape/faults.hpp"
#include "shape/protocol/protocol.hpp"

namespace stepdb::shape {

/// Puts what the module found into words, and judges its gaps.
void report_geometry(const Body& body, const Answer& answer, Faults& faults);

/// Judges a shell that encloses a volume by which way its faces look.
void report_facing(const Body& body, const Shell& shell, bool is_inward, Faults& faults);

}  // namespace stepdb::shape
