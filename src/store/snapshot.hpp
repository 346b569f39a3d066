#pragma once

#include <memory>

#include "store/connection.hpp"

namespace stepdb::store {

/// While it lives, reads see one state of the repository. It may stand inside a transaction or
/// another snapshot.
class Snapshot {
 public:
  explicit Snapshot(Connection& repository);
  /// Throws unless `model` is still stored as described, with a range of ids that can be trusted.
  Snapshot(Connection& repository, const StoredModel& model);
  ~Snapshot();

 private:
  std::unique_ptr<SQLite::Transaction> own_;  ///< Null inside another.
};

}  // namespace stepdb::store
