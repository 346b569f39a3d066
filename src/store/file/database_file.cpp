#include "store/file/database_file.hpp"

#include <dirent.h>
#include <fmt/format.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <thread>

#include "base/io/draft_file.hpp"
#include "base/io/output_file.hpp"
#include "store/file/side_files.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

void require_recent_sqlite() {
  if (sqlite3_libversion_number() >= oldest_sqlite) return;
  throw Error(
      Failure::machine, codes::old_sqlite,
      fmt::format("stepdb needs SQLite {}.{} or later, and this system has {}",
                  oldest_sqlite / 1'000'000, oldest_sqlite / 1000 % 1000, sqlite3_libversion()));
}

/// `name` is what SQLite is given, and `path` what messages say.
std::unique_ptr<SQLite::Database> open_with(const std::string& name, int flags,
                                            const std::string& path) {
  require_recent_sqlite();
  std::unique_ptr<SQLite::Database> database;
  try {
    database = std::make_unique<SQLite::Database>(name, flags | SQLITE_OPEN_NOMUTEX);
  } catch (const SQLite::Exception&) {
    throw system_failure("open the repository", path);
  }
  sqlite3_db_config(database->getHandle(), SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
  // Some versions of SQLite otherwise refuse the JSON functions in our views.
  sqlite3_db_config(database->getHandle(), SQLITE_DBCONFIG_TRUSTED_SCHEMA, 1, nullptr);
  return database;
}

void copy_pages(SQLite::Database& database, NewFile& output) {
  sqlite3_file* file = nullptr;
  database.check(
      sqlite3_file_control(database.getHandle(), "main", SQLITE_FCNTL_FILE_POINTER, &file));
  sqlite3_int64 size = 0;
  if (file->pMethods == nullptr) {
    const std::unique_ptr<void, void (*)(void*)> image(
        sqlite3_serialize(database.getHandle(), "main", &size, 0), sqlite3_free);
    if (!image) throw std::bad_alloc();
    return output.write({static_cast<const char*>(image.get()), static_cast<std::size_t>(size)});
  }
  database.check(file->pMethods->xFileSize(file, &size));
  std::string pages;
  for (sqlite3_int64 offset = 0; offset < size; offset += std::ssize(pages)) {
    pages.resize(std::min<sqlite3_int64>(size - offset, 1 << 16));
    database.check(
        file->pMethods->xRead(file, pages.data(), static_cast<int>(pages.size()), offset));
    // The two bytes that say "rollback journal". A copy of a database in WAL mode has 2 and 2.
    if (offset == 0) pages.replace(18, 2, 2, '\1');
    output.write(pages);
  }
}

}  // namespace

std::unique_ptr<SQLite::Database> open_database(const std::string& path, bool may_create) {
  // The folder in front keeps SQLite from reading ":memory:" or "file:x" as anything but a name.
  // Even a reader asks to write, since only so can it roll back what a killed writer left. On
  // read-only media SQLite falls back on reading.
  return open_with(path.starts_with('/') ? path : "./" + path,
                   SQLITE_OPEN_READWRITE | (may_create ? SQLITE_OPEN_CREATE : 0), path);
}

std::unique_ptr<SQLite::Database> open_immutable(const std::string& path) {
  std::string address = "file:";
  for (const unsigned char byte : path) address += fmt::format("%{:02X}", byte);
  return open_with(address + "?immutable=1", SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, path);
}

std::unique_ptr<SQLite::Database> open_nameless(const std::string& folder) {
  std::string path = folder + "/.stepdb-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) throw system_failure("write a temporary file", folder);
  close(descriptor);
  const std::unique_ptr<const char, int (*)(const char*)> name(path.c_str(), unlink);
  std::unique_ptr<SQLite::Database> database = open_database(path);
  database->exec("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF");
  return database;
}

bool save_as_new_file(SQLite::Database& nameless, const std::string& path,
                      std::vector<Diagnostic>& warnings, const std::string& like) {
  NewFile output(path, like);
  copy_pages(nameless, output);
  // Programs that create a file here take turns, or one could set aside the journal of a file that
  // the other has just made.
  const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(folder_of(path).c_str()), closedir);
  for (int tries = 0; folder && tries < 500; ++tries) {
    // Some other program may hold this lock for ends of its own, so the wait is bounded.
    if (flock(dirfd(folder.get()), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) break;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  std::error_code absent;
  if (std::filesystem::exists(std::filesystem::symlink_status(path, absent))) return false;
  for (Diagnostic& warning : set_side_files_aside(path)) warnings.push_back(std::move(warning));
  return output.commit();
}

}  // namespace stepdb::store
