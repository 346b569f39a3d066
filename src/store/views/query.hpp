#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "store/connection.hpp"

struct sqlite3_stmt;

namespace stepdb::store {

/// One statement of a user's SQL, which may only read. Bad SQL is thrown as a usage error, with a
/// suggestion for a mistyped table or column.
class Query {
 public:
  /// NULL is std::monostate; a BLOB comes as hexadecimal text.
  using Value = std::variant<std::monostate, std::int64_t, double, std::string>;

  Query(Connection& repository, const std::string& sql);

  const std::vector<std::string>& columns() const { return columns_; }

  /// Puts the next row in `row`; false after the last.
  bool next(std::vector<Value>& row);

 private:
  [[noreturn]] void fail(int status) const;

  SQLite::Database& database_;
  std::string sql_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
  std::vector<std::string> columns_;
};

}  // namespace stepdb::store
