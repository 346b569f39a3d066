#include "store/file/backup.hpp"

#include <SQLiteCpp/Backup.h>
#include <sqlite3.h>

#include <filesystem>

#include "base/io/draft_file.hpp"
#include "store/file/database_file.hpp"
#include "store/snapshot.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

void write_backup(Connection& repository, const std::string& path, const Progress& progress) {
  constexpr int pages_per_step = 2048;
  const auto taken = [&] {
    return Error(Failure::usage, codes::exists, "a backup replaces nothing; choose a new name",
                 {path});
  };
  std::error_code absent;
  if (std::filesystem::exists(std::filesystem::symlink_status(path, absent))) throw taken();

  const std::unique_ptr<SQLite::Database> copy = open_nameless(folder_of(path));
  {
    // With the lock held throughout, no writer makes SQLite start over.
    const Snapshot one_state(repository);
    select_integer(repository.database(), "PRAGMA schema_version");
    SQLite::Backup backup(*copy, repository.database());
    for (int status = SQLITE_OK; status != SQLITE_DONE;) {
      status = backup.executeStep(pages_per_step);
      const int total = backup.getTotalPageCount();
      if (progress) progress("copying", total - backup.getRemainingPageCount(), total);
    }
  }
  if (!save_as_new_file(*copy, path, repository.warnings, repository.path())) throw taken();
}

}  // namespace stepdb::store
