#pragma once

#include <string>
#include <vector>

#include "base/embedded.hpp"

namespace SQLite {
class Database;
}

namespace stepdb::store {

/// `PRAGMA application_id` of a repository: "STEP" in ASCII.
constexpr int application_id = 0x53544550;

/// The format that this program writes: the number of files in migrations/.
int current_format();

/// A repository's format, or 0 for an empty database. Refuses a database that is not ours, and a
/// newer format.
int format_of(SQLite::Database& database, const std::string& path);

/// Applies the migrations after `format` and logs that, in the caller's transaction.
void apply_migrations(SQLite::Database& database, int format,
                      const std::vector<EmbeddedFile>& migrations = embedded_files("migrations/"));

/// Puts an empty repository at `path` unless something is there. It appears whole, so no reader and
/// no crash meets a file that is not yet a repository. Returns whether it did.
bool create_repository(const std::string& path);

}  // namespace stepdb::store
