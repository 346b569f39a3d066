#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "mapping/sql_value.hpp"

struct sqlite3_stmt;

namespace SQLite {
class Database;
}

namespace stepdb::store {

/// A statement of SQLite's C interface, for what SQLiteCpp cannot do.
using RawStatement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;
RawStatement prepare_raw(SQLite::Database& database, const std::string& sql);
/// Whether there is another row.
bool step(const RawStatement& statement);

/// A SELECT over a range of keys, for reading millions of rows. It uses SQLite's C interface, since
/// SQLiteCpp copies a shared pointer for every value.
class Cursor {
 public:
  /// `sql` has two parameters: the first and the last key.
  Cursor(SQLite::Database& database, const std::string& sql);

  void start(std::int64_t first_key, std::int64_t last_key);
  bool next();

  /// Text lasts until next() is called. A BLOB, which we never store, is refused as damage.
  mapping::SqlValue value(int column) const;
  std::int64_t integer(int column) const;

 private:
  RawStatement statement_;
};

}  // namespace stepdb::store
