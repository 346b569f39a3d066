#pragma once

#include "store/repository.hpp"

namespace stepdb::store {

/// While it lives, no other program changes the repository. It may stand inside a transaction.
class Snapshot {
 public:
  /// Throws unless `model` is still stored as described, with a range of ids that can be trusted.
  Snapshot(Repository& repository, const Model& model);
  ~Snapshot();
  Snapshot(const Snapshot&) = delete;
  Snapshot& operator=(const Snapshot&) = delete;

 private:
  explicit Snapshot(Repository& repository);

  SQLite::Database& database_;
};

}  // namespace stepdb::store
