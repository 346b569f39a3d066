#pragma once

#include <string>
#include <vector>

#include "base/io/input.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

namespace stepdb::product {

/// Writes one part or sub-assembly as a Part 21 file, with the components that other models define.
/// `part` is as for Model::write_part(). Returns the warnings.
std::vector<Diagnostic> export_part(store::Connection& repository, const StoredModel& model,
                                    const std::string& part, const ByteSink& sink,
                                    const Progress& progress = {});

}  // namespace stepdb::product
