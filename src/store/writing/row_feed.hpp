#pragma once

#include <span>
#include <string>

#include "mapping/sql_value.hpp"

namespace SQLite {
class Database;
}

namespace stepdb::store {

/// A virtual table that shows rows in memory to SQL, as the columns c0, c1 and so on. A connection
/// has at most one of each width, which must outlive the statements that name it.
class RowFeed {
 public:
  RowFeed(SQLite::Database& database, std::size_t width);
  ~RowFeed();
  RowFeed(const RowFeed&) = delete;
  RowFeed& operator=(const RowFeed&) = delete;

  const std::string& name() const { return name_; }
  std::size_t width() const { return width_; }

  /// Row after row.
  std::span<const mapping::SqlValue> values;
  /// Shows c0 as NULL where it is one more than in the row before.
  bool hides_successors = false;

 private:
  SQLite::Database& database_;
  std::size_t width_;
  std::string name_;
};

}  // namespace stepdb::store
