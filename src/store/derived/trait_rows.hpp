#pragma once

#include "store/derived/derived_rows.hpp"
#include "traits/owners.hpp"

namespace stepdb::store {

/// Those behind step_colour, step_property and step_material.
void add_trait_rows(DerivedRows& rows, const traits::Owners& owners, const StoredModel& model);

}  // namespace stepdb::store
