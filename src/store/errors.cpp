#include "store/errors.hpp"

#include <SQLiteCpp/Exception.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <initializer_list>

namespace stepdb::store {
namespace {

constexpr std::string_view damage_opening = "the repository is damaged: ";
constexpr std::string_view damage_closing = "; 'stepdb verify' tells more";

Error explained(const SQLite::Exception& exception, Failure failure, const char* code,
                std::string_view meaning) {
  return {failure, code, fmt::format("{} ({})", meaning, exception.what())};
}

Error as_damage(const SQLite::Exception& exception) {
  return explained(exception, Failure::refused, codes::damaged, "the repository is damaged");
}

/// SQLITE_ERROR stands for many things, which only the message tells apart.
Error from_refused_statement(const SQLite::Exception& exception) {
  const std::string_view message = exception.what();
  const auto says = [&](std::initializer_list<std::string_view> phrases) {
    return std::any_of(phrases.begin(), phrases.end(), [&](std::string_view phrase) {
      return message.find(phrase) != std::string_view::npos;
    });
  };
  // Our statements name only what we created.
  if (says({"no such table", "no such column", "has no column named", "values were supplied",
            "unsupported file format"})) {
    return as_damage(exception);
  }
  if (says({"too many", "too large", "too deep", "at most", "stack overflow"})) {
    return explained(exception, Failure::refused, codes::limit, "this is beyond a limit of SQLite");
  }
  if (says({"already exists", "there is already"})) {
    return explained(exception, Failure::refused, codes::name_taken,
                     "another program has taken a name that stepdb needs");
  }
  return explained(exception, Failure::refused, codes::sql_failed,
                   "SQLite refuses a statement, perhaps for something that another program added");
}

Error from_sqlite(const SQLite::Exception& exception) {
  if (exception.getExtendedErrorCode() == SQLITE_CONSTRAINT_UNIQUE) {
    return explained(exception, Failure::refused, codes::unique_index,
                     "a UNIQUE index that another program added refuses the new rows; drop it, or "
                     "create it without UNIQUE");
  }
  if (exception.getExtendedErrorCode() == SQLITE_READONLY_DBMOVED) return moved_meanwhile();
  switch (exception.getErrorCode() & 0xFF) {
    case SQLITE_FULL:
      return explained(exception, Failure::machine, codes::disk_full, "the disk is full");
    case SQLITE_IOERR:
      return explained(exception, Failure::machine, codes::io,
                       "cannot read or write the repository; the disk may be full");
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
    case SQLITE_PROTOCOL:
    case SQLITE_INTERRUPT:  // By LockWait.
      return explained(exception, Failure::machine, codes::locked,
                       "another program keeps the repository locked");
    case SQLITE_READONLY:
    case SQLITE_PERM:
    case SQLITE_CANTOPEN:
    case SQLITE_NOLFS:
      return explained(exception, Failure::machine, codes::io,
                       "cannot open or write the repository");
    case SQLITE_NOMEM:
      return explained(exception, Failure::machine, codes::out_of_memory, "out of memory");
    case SQLITE_TOOBIG:
      return explained(exception, Failure::refused, codes::limit,
                       "a value or a row is beyond SQLite's limit of 10^9 bytes");
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
    case SQLITE_MISMATCH:
    case SQLITE_CONSTRAINT:  // A key is taken that no model should have.
      return as_damage(exception);
    default:
      return from_refused_statement(exception);
  }
}

}  // namespace

Error as_error(const std::exception& exception) {
  const auto* sqlite = dynamic_cast<const SQLite::Exception*>(&exception);
  return sqlite != nullptr ? from_sqlite(*sqlite) : to_error(exception);
}

Error damage(const std::string& what) {
  return {Failure::refused, codes::damaged,
          fmt::format("{}{}{}", damage_opening, what, damage_closing)};
}

bool is_damage(const Error& error) {
  return error.diagnostic().code == codes::damaged;
}

std::string cause_of(const Error& error) {
  std::string_view message = error.diagnostic().message;
  if (message.starts_with(damage_opening) && message.ends_with(damage_closing)) {
    message.remove_prefix(damage_opening.size());
    message.remove_suffix(damage_closing.size());
  }
  return std::string(message);
}

Error not_a_repository(const std::string& path, std::string_view reason) {
  return {Failure::refused,
          codes::not_a_repository,
          fmt::format("not a stepdb repository: {}", reason),
          {path}};
}

Error no_database(const std::string& path) {
  return not_a_repository(path, "it is not an SQLite database");
}

bool is_no_database(const Error& error) {
  return error.diagnostic().message == no_database("").diagnostic().message;
}

Error name_taken(const std::string& name, std::string_view purpose) {
  return {Failure::refused, codes::name_taken,
          fmt::format("stepdb needs the name '{}' for {}, and another program has used it; drop "
                      "what has that name, and create it under another",
                      name, purpose)};
}

Error moved_meanwhile() {
  return {Failure::machine, codes::changed,
          "the repository was moved, replaced or deleted while it was open"};
}

}  // namespace stepdb::store
