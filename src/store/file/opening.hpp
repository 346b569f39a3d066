#pragma once

#include <string>

#include "stepdb/base/diagnostic.hpp"

namespace SQLite {
class Database;
class Exception;
}  // namespace SQLite

namespace stepdb::store {

/// Why SQLite could not begin to read the file at `path`. It calls much "malformed" or "read-only"
/// that has another cause: a journal that it may not apply, or SQL of a later version of itself.
Error why_unreadable(SQLite::Database& database, const std::string& path,
                     const SQLite::Exception& exception);

/// Whether the file, or the folder for its journal, may not be written to.
bool is_refusal_to_write(const SQLite::Exception& exception);

/// Whether the only obstacle is that a database in WAL mode wants files beside it, which cannot be
/// made here. It is whole as it stands.
bool only_lacks_wal_files(SQLite::Database& database, const SQLite::Exception& exception);

}  // namespace stepdb::store
