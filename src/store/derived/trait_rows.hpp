#pragma once

#include "store/derived/derived_rows.hpp"

namespace stepdb::store {

/// Those behind step_colour, step_property and step_material.
void add_trait_rows(DerivedRows& rows, const structure::Outline& outline, const StoredModel& model);

}  // namespace stepdb::store
