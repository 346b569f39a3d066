#include "store/cursor.hpp"

#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Exception.h>
#include <sqlite3.h>

#include "store/errors.hpp"

namespace stepdb::store {

using mapping::SqlValue;

RawStatement prepare_raw(SQLite::Database& database, const std::string& sql) {
  sqlite3_stmt* prepared = nullptr;
  database.check(sqlite3_prepare_v2(database.getHandle(), sql.c_str(), -1, &prepared, nullptr));
  return {prepared, sqlite3_finalize};
}

bool step(const RawStatement& statement) {
  const int status = sqlite3_step(statement.get());
  if (status == SQLITE_ROW || status == SQLITE_DONE) return status == SQLITE_ROW;
  throw SQLite::Exception(sqlite3_db_handle(statement.get()), status);
}

Cursor::Cursor(SQLite::Database& database, const std::string& sql)
    : statement_(prepare_raw(database, sql)) {}

void Cursor::start(std::int64_t first_key, std::int64_t last_key) {
  sqlite3_reset(statement_.get());
  sqlite3_bind_int64(statement_.get(), 1, first_key);
  sqlite3_bind_int64(statement_.get(), 2, last_key);
}

bool Cursor::next() {
  return step(statement_);
}

SqlValue Cursor::value(int column) const {
  sqlite3_value* held = sqlite3_column_value(statement_.get(), column);
  switch (sqlite3_value_type(held)) {
    case SQLITE_INTEGER:
      return SqlValue::of_integer(sqlite3_value_int64(held));
    case SQLITE_FLOAT:
      return SqlValue::of_real(sqlite3_value_double(held));
    case SQLITE_TEXT: {
      // Asking for the bytes as a BLOB saves SQLite a copy to add a terminator.
      const auto* text = static_cast<const char*>(sqlite3_value_blob(held));
      return SqlValue::of_text({text, static_cast<std::size_t>(sqlite3_value_bytes(held))});
    }
    case SQLITE_NULL:
      return {};
    default:
      throw damage(std::string("column ") + sqlite3_column_name(statement_.get(), column) +
                   " holds a BLOB");
  }
}

std::int64_t Cursor::integer(int column) const {
  return sqlite3_column_int64(statement_.get(), column);
}

}  // namespace stepdb::store
