#pragma once

#include <vector>

#include "base/spare_work.hpp"
#include "stepdb/base/finding.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"
#include "store/writing/row_mapper.hpp"

// Writing and deleting everything that is made from a model's original: its rows, its envelope and
// its counts. Both work in the caller's transaction.

namespace stepdb::store {

/// Stores `reading` as the content of `model`, whose row of step_model exists and whose range of
/// ids is empty. Stores the schema if it is new, updates the views, and brings `model` up to date.
/// Returns what reading and mapping found, and does not store that.
std::vector<Finding> write_model_rows(Connection& repository, StoredModel& model,
                                      const Reading& reading, const Progress& progress = {},
                                      const SpareWork& spare = {});

void delete_model_rows(Connection& repository, const StoredModel& model);

}  // namespace stepdb::store
