#include "store/views/query.hpp"

#include <SQLiteCpp/Exception.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

Error bad_sql(const std::string& message) {
  return {Failure::usage, codes::bad_sql, message};
}

Error not_read_only() {
  return bad_sql("a query may only read: it cannot change the repository");
}

/// Denies what SQLite calls read-only, although it opens other files or changes the connection.
int authorize(void*, int action, const char* pragma, const char* argument, const char*,
              const char*) {
  if (action == SQLITE_PRAGMA && argument != nullptr) {
    constexpr std::array<std::string_view, 8> questions = {
        "table_info", "table_xinfo", "table_list",      "index_list",
        "index_info", "quick_check", "integrity_check", "foreign_key_list"};
    const bool asks =
        std::find(questions.begin(), questions.end(), to_lower(pragma)) != questions.end();
    return asks ? SQLITE_OK : SQLITE_DENY;
  }
  const bool is_denied = action == SQLITE_ATTACH || action == SQLITE_DETACH ||
                         action == SQLITE_TRANSACTION || action == SQLITE_SAVEPOINT;
  return is_denied ? SQLITE_DENY : SQLITE_OK;
}

std::string suggestion(SQLite::Database& database, const std::string& sql, std::string_view error) {
  const bool lacks_table = error.starts_with("no such table: ");
  if (!lacks_table && !error.starts_with("no such column: ")) return "";
  const std::string_view typed = error.substr(error.find_last_of(" .") + 1);
  const auto relations =
      select_texts(database, "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')");
  if (lacks_table) return did_you_mean(typed, relations);

  const std::vector<std::string> words = words_in(sql);
  std::vector<std::string> columns;
  for (const std::string& relation : relations) {
    if (!std::binary_search(words.begin(), words.end(), relation)) continue;
    for (std::string& column :
         select_texts(database, "SELECT name FROM pragma_table_info(?)", relation)) {
      if (column != typed) columns.push_back(std::move(column));
    }
  }
  return did_you_mean(typed, columns);
}

QueryValue value_at(sqlite3_stmt* row, int column) {
  const int type = sqlite3_column_type(row, column);
  if (type == SQLITE_NULL) return {};
  if (type == SQLITE_INTEGER) return std::int64_t{sqlite3_column_int64(row, column)};
  if (type == SQLITE_FLOAT) return sqlite3_column_double(row, column);
  const auto* start = static_cast<const char*>(sqlite3_column_blob(row, column));
  const std::string_view bytes(start, static_cast<std::size_t>(sqlite3_column_bytes(row, column)));
  if (type == SQLITE_TEXT) return std::string(bytes);
  std::string hexadecimal;
  for (const unsigned char byte : bytes) hexadecimal += fmt::format("{:02X}", byte);
  return hexadecimal;
}

}  // namespace

// SQLiteCpp shows neither what follows a statement nor whether it writes, hence the C interface.
Query::Query(Connection& repository, const std::string& sql, std::stop_token stop)
    : database_(repository.database()),
      sql_(sql),
      stop_(std::move(stop)),
      reading_only_(
          &database_,
          [](SQLite::Database* database) { database->tryExec("PRAGMA query_only = OFF"); }),
      statement_(nullptr, sqlite3_finalize) {
  // Some statements that SQLite calls read-only run others, as PRAGMA optimize does.
  database_.exec("PRAGMA query_only = ON");
  sqlite3* handle = database_.getHandle();
  for (const char* rest = sql_.c_str(); *rest != '\0';) {
    sqlite3_stmt* prepared = nullptr;
    sqlite3_set_authorizer(handle, authorize, nullptr);
    const int status = sqlite3_prepare_v2(handle, rest, -1, &prepared, &rest);
    sqlite3_set_authorizer(handle, nullptr, nullptr);
    decltype(statement_) statement(prepared, sqlite3_finalize);
    if (status != SQLITE_OK) fail(status);
    if (!statement) continue;  // Only a comment or a semicolon.
    if (sqlite3_stmt_readonly(prepared) == 0) throw not_read_only();
    if (statement_) throw bad_sql("a query is one statement, and this has several");
    statement_ = std::move(statement);
  }
  if (!statement_) throw bad_sql("the query is empty");
  for (int i = 0; i < sqlite3_column_count(statement_.get()); ++i) {
    columns_.emplace_back(sqlite3_column_name(statement_.get(), i));
  }
  if (!stop_.stop_possible()) return;
  sqlite3_progress_handler(
      handle, 10'000,
      [](void* token) { return static_cast<std::stop_token*>(token)->stop_requested() ? 1 : 0; },
      &stop_);
}

Query::~Query() {
  sqlite3_progress_handler(database_.getHandle(), 0, nullptr, nullptr);
}

bool Query::next(std::vector<QueryValue>& row) {
  const int status = sqlite3_step(statement_.get());
  if (status == SQLITE_DONE) return false;
  if (status != SQLITE_ROW) fail(status);
  row.clear();
  for (int i = 0; i < std::ssize(columns_); ++i) row.push_back(value_at(statement_.get(), i));
  return true;
}

void Query::fail(int status) const {
  const std::string error = database_.getErrorMsg();
  const bool writes_view = error.starts_with("cannot modify ");
  if (status == SQLITE_AUTH || status == SQLITE_READONLY || writes_view) throw not_read_only();
  if (status != SQLITE_ERROR && status != SQLITE_MISMATCH) {
    throw SQLite::Exception(database_.getHandle(), status);
  }
  std::string hint = suggestion(database_, sql_, error);
  if (error.starts_with("no such ") && format_of(database_, "") < current_format())
    hint += "; the repository has an older format, which 'stepdb migrate' brings up to date";
  throw bad_sql(error + hint);
}

}  // namespace stepdb::store
