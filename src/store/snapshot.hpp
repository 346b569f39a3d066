#pragma once

#include "store/connection.hpp"

namespace stepdb::store {

/// While it lives, no other program changes the repository. It may stand inside a transaction.
class Snapshot {
 public:
  /// Throws unless `model` is still stored as described, with a range of ids that can be trusted.
  Snapshot(Connection& repository, const StoredModel& model);
  ~Snapshot();
  Snapshot(const Snapshot&) = delete;
  Snapshot& operator=(const Snapshot&) = delete;

 private:
  explicit Snapshot(Connection& repository);

  SQLite::Database& database_;
};

}  // namespace stepdb::store
