#pragma once

// SQLiteCpp, and what the store adds to it. For .cpp files only.

#include <SQLiteCpp/Column.h>
#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Statement.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "store/quoting.hpp"

namespace stepdb::store {

/// Bytes to be bound as a BLOB.
struct Blob {
  std::string_view bytes;
};

template <typename Value>
void bind_one(SQLite::Statement& statement, int index, const Value& value) {
  if constexpr (std::is_integral_v<Value>) {
    statement.bind(index, static_cast<std::int64_t>(value));
  } else if constexpr (std::is_same_v<Value, Blob>) {
    statement.bind(index, value.bytes.empty() ? "" : value.bytes.data(),
                   static_cast<int>(value.bytes.size()));
  } else if constexpr (requires { value.has_value(); }) {
    if (value) return bind_one(statement, index, *value);
    statement.bind(index);
  } else {
    statement.bind(index, std::string(value));
  }
}

/// Makes a statement ready to run again with these parameters: integers, text, Blob, or an optional
/// one of those.
template <typename... Values>
SQLite::Statement& reset_with(SQLite::Statement& statement, const Values&... values) {
  statement.reset();
  [[maybe_unused]] int index = 0;
  (bind_one(statement, ++index, values), ...);
  return statement;
}

/// A statement with its parameters bound.
template <typename... Values>
SQLite::Statement prepare(const SQLite::Database& database, const std::string& sql,
                          const Values&... values) {
  SQLite::Statement statement(database, sql);
  store::reset_with(statement, values...);
  return statement;
}

/// The first column of the first row; nothing if there is no row or it is NULL.
template <typename... Values>
std::optional<std::int64_t> select_integer(const SQLite::Database& database, const std::string& sql,
                                           const Values&... values) {
  SQLite::Statement statement = prepare(database, sql, values...);
  if (!statement.executeStep() || statement.isColumnNull(0)) return std::nullopt;
  return statement.getColumn(0).getInt64();
}

/// The first column of every row.
template <typename... Values>
std::vector<std::string> select_texts(const SQLite::Database& database, const std::string& sql,
                                      const Values&... values) {
  std::vector<std::string> texts;
  for (SQLite::Statement rows = prepare(database, sql, values...); rows.executeStep();) {
    texts.push_back(rows.getColumn(0).getString());
  }
  return texts;
}

}  // namespace stepdb::store
