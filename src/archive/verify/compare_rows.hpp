#pragma once

#include <map>
#include <string>
#include <vector>

#include "archive/verify/damage.hpp"
#include "stepdb/monitor.hpp"
#include "store/cursor.hpp"
#include "store/writing/row_mapper.hpp"

namespace stepdb::archive {

/// A model's stored original, ready to be read as it was when it was imported.
store::Reading reading_of(store::Connection& repository, const StoredModel& model, Input original);

/// Holds everything that was made from models' originals against them, row by row. It streams.
class RowComparer {
 public:
  explicit RowComparer(store::Connection& repository) : repository_(repository) {}

  /// Lists the first differences, and counts the rest.
  void compare(const StoredModel& model, const store::Reading& reading,
               std::vector<Damage>& damages, const Progress& progress);

 private:
  store::Connection& repository_;
  /// For each table, the keys in a range: to find rows where a model should have none.
  std::map<std::string, store::Cursor> keys_;
};

}  // namespace stepdb::archive
