#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stepdb/measure.hpp"
#include "store/connection.hpp"

// A model's rows of step_measure_row. The program never computes with them, so they go in and out
// in their canonical form: a line each, with tabs between the columns after `model`.

namespace stepdb::store {

std::string measures_text(const std::vector<PartMeasures>& parts);

/// "" for a model that was not measured.
std::string load_measures(Connection& repository, const StoredModel& model);

/// In the caller's transaction. If `text` is not in canonical form, load_measures() gives another.
void replace_measures(Connection& repository, const StoredModel& model, std::string_view text);

}  // namespace stepdb::store
