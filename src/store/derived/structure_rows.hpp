#pragma once

#include "store/derived/derived_rows.hpp"

namespace stepdb::store {

void add_structure_rows(DerivedRows& rows, const structure::Structure& structure,
                        const StoredModel& model);

/// The other way round: all of a model's structure but the items and representations of its parts'
/// shapes, and the instances that place them. In format 1 it is worked out from the tables.
structure::Structure load_structure(Connection& repository, const StoredModel& model);

}  // namespace stepdb::store
