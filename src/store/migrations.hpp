#pragma once

#include <string>
#include <vector>

#include "base/embedded.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace SQLite {
class Database;
}

namespace stepdb::store {

class Connection;

/// `PRAGMA application_id` of a repository: "STEP" in ASCII.
constexpr int application_id = 0x53544550;

/// The first format with severities, soundness and measures.
constexpr int format_with_verdicts = 2;

/// The format that this program writes: the number of files in migrations/.
int current_format();

/// A repository's format, or 0 for an empty database. Refuses a database that is not ours, and a
/// newer format.
int format_of(SQLite::Database& database, const std::string& path);

/// Whether the file's header says that it is a repository of the current format.
bool is_marked_as_current(SQLite::Database& database);

/// The migrations that make up a format.
std::vector<EmbeddedFile> migrations_up_to(int format);

/// Applies the migrations after `format`, logs that and marks the header, in the caller's
/// transaction.
void apply_migrations(SQLite::Database& database, int format,
                      const std::vector<EmbeddedFile>& migrations = embedded_files("migrations/"));

/// What SQL cannot do of a migration, after apply_migrations() and in the same transaction: makes
/// anew all that follows from the schemas and the models.
void upgrade_contents(Connection& repository);

/// Puts an empty repository at `path` unless something is there. It appears whole, so no reader and
/// no crash meets a file that is not yet a repository. Returns whether it did.
bool create_repository(const std::string& path, std::vector<Diagnostic>& warnings);

}  // namespace stepdb::store
