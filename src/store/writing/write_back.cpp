#include "store/writing/write_back.hpp"

#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Exception.h>
#include <sqlite3.h>

namespace stepdb::store {

void WriteBack::start() {
  if (status_.valid() && status_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
    return;
  finish();
  // SQLite's own descriptor, since closing a second one would drop this process's locks.
  sqlite3_file* file = nullptr;
  database_.check(
      sqlite3_file_control(database_.getHandle(), "main", SQLITE_FCNTL_FILE_POINTER, &file));
  status_ = std::async(std::launch::async, [file] {
    return file->pMethods->xSync(file, SQLITE_SYNC_NORMAL | SQLITE_SYNC_DATAONLY);
  });
}

void WriteBack::finish() {
  const int status = status_.valid() ? status_.get() : SQLITE_OK;
  if (status != SQLITE_OK) throw SQLite::Exception(sqlite3_errstr(status), status);
}

}  // namespace stepdb::store
