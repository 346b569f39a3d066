#pragma once

#include <string>
#include <vector>

#include "measure/subject.hpp"
#include "stepdb/measure.hpp"
#include "stepdb/monitor.hpp"

// Measures parts and assemblies, and holds them against what their file states. The shape stage
// measures each body once; all else here is sums, in time linear in the size of the structure.

namespace stepdb::measure {

Measurement measure(const Subject& subject, const MeasureOptions& options = {},
                    const Progress& progress = {});

/// The names that findings of the kind `property` can have.
std::vector<std::string> rule_names();

}  // namespace stepdb::measure
