#pragma once

#include <future>

namespace SQLite {
class Database;
}

namespace stepdb::store {

/// Sends what a long transaction has written so far to the disk while it goes on, so that its
/// commit has little left to wait for. It must end before the transaction does.
class WriteBack {
 public:
  explicit WriteBack(SQLite::Database& database) : database_(database) {}

  /// Starts a sync, unless the last one is still running.
  void start();

  /// Waits, and throws if a sync failed: the system reports a lost write only once, so the commit
  /// would not hear of it.
  void finish();

 private:
  SQLite::Database& database_;
  std::future<int> status_;
};

}  // namespace stepdb::store
