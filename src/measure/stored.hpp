#pragma once

#include "stepdb/measure.hpp"
#include "store/connection.hpp"

namespace stepdb::measure {

/// Makes these the model's rows of step_measure, and logs that, in one transaction. False, with
/// nothing changed, if a seal covers the rows that it has.
bool store_measurement(store::Connection& repository, const StoredModel& model,
                       const Measurement& measurement);

}  // namespace stepdb::measure
