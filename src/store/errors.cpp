#include "store/errors.hpp"

#include <SQLiteCpp/Exception.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include <new>

namespace stepdb::store {
namespace {

Error from_sqlite(const SQLite::Exception& exception) {
  const auto explained = [&](Failure failure, const char* code, const char* meaning) {
    return Error(failure, code, fmt::format("{} ({})", meaning, exception.what()));
  };
  switch (exception.getErrorCode() & 0xFF) {
    case SQLITE_FULL:
      return explained(Failure::machine, "disk-full", "the disk is full");
    case SQLITE_IOERR:
      return explained(Failure::machine, "io",
                       "cannot read or write the repository; the disk may be full");
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
      return explained(Failure::machine, "locked", "another program keeps the repository locked");
    case SQLITE_READONLY:
    case SQLITE_PERM:
    case SQLITE_CANTOPEN:
      return explained(Failure::machine, "io", "cannot open or write the repository");
    case SQLITE_NOMEM:
      return explained(Failure::machine, "out-of-memory", "out of memory");
    case SQLITE_TOOBIG:
      return explained(Failure::refused, "too-large", "a value is too large for SQLite");
    default:
      return explained(Failure::refused, "damaged", "the repository is damaged");
  }
}

}  // namespace

Error as_error(const std::exception& exception) {
  if (const auto* error = dynamic_cast<const Error*>(&exception)) return *error;
  if (const auto* sqlite = dynamic_cast<const SQLite::Exception*>(&exception)) {
    return from_sqlite(*sqlite);
  }
  if (dynamic_cast<const std::bad_alloc*>(&exception) != nullptr) {
    return {Failure::machine, "out-of-memory", "out of memory"};
  }
  return {Failure::machine, "failed", exception.what()};
}

Error damage(const std::string& what) {
  return {Failure::refused, "damaged",
          fmt::format("the repository is damaged: {}; 'stepdb verify' tells more", what)};
}

}  // namespace stepdb::store
