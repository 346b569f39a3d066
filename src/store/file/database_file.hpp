#pragma once

#include <memory>
#include <string>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

namespace SQLite {
class Database;
}

// Opening and making SQLite files, whatever they hold.

namespace stepdb::store {

/// The oldest SQLite that the tests are run on, as sqlite3_libversion_number() gives it.
constexpr int oldest_sqlite = 3'037'000;

/// With our triggers off: they are there for other programs. Refuses an SQLite that is too old.
std::unique_ptr<SQLite::Database> open_database(const std::string& path, bool may_create = false);

/// The same, but SQLite is told that nothing can change the file, so it needs no file beside it.
std::unique_ptr<SQLite::Database> open_immutable(const std::string& path);

/// An empty database on the disk of `folder`. It has no name, so it goes however the program ends.
std::unique_ptr<SQLite::Database> open_nameless(const std::string& folder);

/// Writes a database in memory, or one from open_nameless(), to `path`, where it appears whole and
/// synced. If anything is there already, it does nothing and returns false. A copy names its
/// source as `like`, so that no one reads it who may not read the source.
bool save_as_new_file(SQLite::Database& nameless, const std::string& path,
                      std::vector<Diagnostic>& warnings, const std::string& like = {});

}  // namespace stepdb::store
