#pragma once

// For .cpp files only.

#include <sqlite3.h>

#include "store/connection.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {

/// While it lives, reads see one state of the repository. What is written is undone unless it is
/// kept. It may stand inside a transaction.
class Savepoint {
 public:
  explicit Savepoint(store::Connection& repository)
      : database_(repository.database()),
        is_outermost_(sqlite3_get_autocommit(database_.getHandle()) != 0) {
    database_.exec("SAVEPOINT archive");
  }
  ~Savepoint() {
    // Once SQLite has met a corrupt page, only ROLLBACK ends its transaction.
    const char* undo = is_outermost_ ? "ROLLBACK" : "ROLLBACK TO archive; RELEASE archive";
    database_.tryExec(is_kept_ ? "RELEASE archive" : undo);
  }
  Savepoint(const Savepoint&) = delete;
  Savepoint& operator=(const Savepoint&) = delete;

  void keep() { is_kept_ = true; }

 private:
  SQLite::Database& database_;
  bool is_outermost_;
  bool is_kept_ = false;
};

}  // namespace stepdb::archive
