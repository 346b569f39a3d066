#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "store/ledger/checksums.hpp"

namespace stepdb::store {

/// Creates, replaces and drops many views at once, in the caller's transaction.
///
/// CREATE VIEW scans all of sqlite_master, so a schema's thousands would take seconds. This
/// writes its rows itself, by the procedure that SQLite documents under ALTER TABLE,
/// and has SQLite parse the result before anything can be committed.
class ViewUpdater {
 public:
  explicit ViewUpdater(SQLite::Database& database);

  /// `sql` is the view's CREATE VIEW statement, or nothing if it is not to exist. Refuses to
  /// take a name from something that another program made.
  void set(const std::string& name, std::optional<std::string> sql);

  /// Once, after the last set().
  void apply();

 private:
  struct Entry {
    std::int64_t row = 0;  ///< In sqlite_master; 0 for a new view.
    std::string type;
    std::optional<std::string> sql;
    bool is_recorded = false;  ///< In step_view.
  };

  SQLite::Database& database_;
  std::unordered_map<std::string, Entry> entries_;  ///< By lower-case name.
  std::vector<ViewChange> changes_;
};

}  // namespace stepdb::store
