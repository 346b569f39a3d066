#pragma once

#include <string>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

// The journal and the write-ahead log, which SQLite keeps beside a database. It knows them by name
// alone, and applies them to whatever file has that name.

namespace stepdb::store {

/// The journal or write-ahead log of `path` that holds anything; "" if there is none.
std::string pending_side_file(const std::string& path);

/// Clears the way for a new database at `path`. A journal or log that holds anything is renamed
/// and not deleted, since its database may only have been moved. Returns a warning for each.
std::vector<Diagnostic> set_side_files_aside(const std::string& path);

/// `path` itself if nothing has that name, else `path` with the first free number after it.
std::string unused_path(const std::string& path);

}  // namespace stepdb::store
