#pragma once

#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "stepdb/value.hpp"
#include "store/connection.hpp"
#include "store/cursor.hpp"

namespace stepdb::store {

/// One statement of a user's SQL, which may only read. Bad SQL is thrown as a usage error, with a
/// suggestion for a mistyped table or column.
class Query {
 public:
  /// `stop` interrupts it.
  Query(Connection& repository, const std::string& sql, std::stop_token stop = {});
  ~Query();
  Query(const Query&) = delete;
  Query& operator=(const Query&) = delete;

  const std::vector<std::string>& columns() const { return columns_; }

  /// Puts the next row in `row`; false after the last.
  bool next(std::vector<QueryValue>& row);

 private:
  [[noreturn]] void fail(int status) const;

  SQLite::Database& database_;
  std::string sql_;
  std::stop_token stop_;
  std::unique_ptr<SQLite::Database, void (*)(SQLite::Database*)> reading_only_;  ///< Ends that.
  RawStatement statement_;
  std::vector<std::string> columns_;
};

}  // namespace stepdb::store
