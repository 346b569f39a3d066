#pragma once

#include <string>

#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

namespace stepdb::store {

/// Copies one state of the repository, page by page, to a new file that needs none beside it.
/// Refuses a path at which anything exists.
void write_backup(Connection& repository, const std::string& path, const Progress& progress = {});

}  // namespace stepdb::store
