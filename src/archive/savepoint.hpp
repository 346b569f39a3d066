#pragma once

// For .cpp files only.

#include "store/repository.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {

/// While it lives, reads see one state of the repository. What is written is undone unless it is
/// kept. It may stand inside a transaction.
class Savepoint {
 public:
  explicit Savepoint(store::Repository& repository) : database_(repository.database()) {
    database_.exec("SAVEPOINT archive");
  }
  ~Savepoint() {
    if (!is_kept_) database_.tryExec("ROLLBACK TO archive");
    database_.tryExec("RELEASE archive");
  }
  Savepoint(const Savepoint&) = delete;
  Savepoint& operator=(const Savepoint&) = delete;

  void keep() { is_kept_ = true; }

 private:
  SQLite::Database& database_;
  bool is_kept_ = false;
};

}  // namespace stepdb::archive
