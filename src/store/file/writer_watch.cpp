#include "store/file/writer_watch.hpp"

#include <SQLiteCpp/Database.h>
#include <sqlite3.h>

#include "store/file/database_file.hpp"

namespace stepdb::store {

// Through SQLite, since closing a descriptor of our own would drop every lock of this process.
WriterWatch::WriterWatch(const std::string& path) : database_(open_database(path)) {}

WriterWatch::~WriterWatch() = default;

bool WriterWatch::sees_writer() const {
  sqlite3_file* file = nullptr;
  sqlite3_file_control(database_->getHandle(), "main", SQLITE_FCNTL_FILE_POINTER, &file);
  int is_reserved = 0;
  if (file != nullptr && file->pMethods != nullptr)
    file->pMethods->xCheckReservedLock(file, &is_reserved);
  return is_reserved != 0;
}

}  // namespace stepdb::store
