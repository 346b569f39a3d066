#pragma once

#include "store/derived/derived_rows.hpp"
#include "traits/owners.hpp"

namespace stepdb::store {

/// Those behind step_tolerance, step_dimension, step_datum, step_pmi_item and step_saved_view.
void add_pmi_rows(DerivedRows& rows, const traits::Owners& owners, const StoredModel& model);

}  // namespace stepdb::store
