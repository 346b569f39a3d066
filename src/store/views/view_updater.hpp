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
/// CREATE VIEW scans SQLite's whole catalogue, so a schema's thousands would take seconds. This
/// writes the catalogue's rows itself, by the procedure that SQLite documents under ALTER TABLE,
/// and has SQLite parse the result before anything can be committed.
class ViewUpdater {
 public:
  explicit ViewUpdater(SQLite::Database& database);

  /// `sql` is the view's CREATE VIEW statement, or nothing if it is not to exist.
  void set(const std::string& name, std::optional<std::string> sql);

  /// Once, after the last set().
  void apply();

 private:
  struct Entry {
    std::int64_t row = 0;  ///< In the catalogue; 0 for a new view.
    bool is_view = true;
    std::optional<std::string> sql;
  };

  SQLite::Database& database_;
  std::unordered_map<std::string, Entry> catalogue_;  ///< By lower-case name.
  std::vector<ViewChange> changes_;
};

}  // namespace stepdb::store
