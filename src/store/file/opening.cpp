#include "store/file/opening.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <array>
#include <filesystem>
#include <utility>

#include "store/errors.hpp"
#include "store/file/side_files.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

/// The four bytes at `offset` in the file's header, as a number. They are read through SQLite's own
/// descriptor, since closing a second one would drop this process's locks.
std::uint32_t header_field(SQLite::Database& database, int offset) {
  sqlite3_file* file = nullptr;
  sqlite3_file_control(database.getHandle(), "main", SQLITE_FCNTL_FILE_POINTER, &file);
  std::array<unsigned char, 4> bytes = {};
  file->pMethods->xRead(file, bytes.data(), bytes.size(), offset);
  std::uint32_t field = 0;
  for (const unsigned char byte : bytes) field = field << 8 | byte;
  return field;
}

std::string side_file_of(SQLite::Database& database) {
  return pending_side_file(sqlite3_db_filename(database.getHandle(), "main"));
}

/// The name in "malformed database schema (name) - ...", if it is not one that stepdb gave.
std::string foreign_object_in(SQLite::Database& database, std::string_view message) {
  constexpr std::string_view opening = "malformed database schema (";
  if (!message.starts_with(opening)) return "";
  message.remove_prefix(opening.size());
  const std::string name(message.substr(0, message.find(") - ")));
  if (name.size() == message.size() || name.starts_with('_') || name.starts_with("step_"))
    return "";
  try {
    // So SQLite passes over what it cannot parse.
    database.exec("PRAGMA writable_schema = ON");
    return select_integer(database, "SELECT 1 FROM step_view WHERE name = ?", name) ? "" : name;
  } catch (const SQLite::Exception&) {
    return "";
  }
}

}  // namespace

bool is_refusal_to_write(const SQLite::Exception& exception) {
  const int code = exception.getErrorCode() & 0xFF;
  return code == SQLITE_READONLY || code == SQLITE_CANTOPEN ||
         exception.getExtendedErrorCode() == SQLITE_IOERR_DELETE;
}

Error why_unreadable(SQLite::Database& database, const std::string& path,
                     const SQLite::Exception& exception) {
  constexpr int application_offset = 68;
  constexpr int last_writer_offset = 96;
  if (const std::string side_file = side_file_of(database);
      is_refusal_to_write(exception) && !side_file.empty()) {
    return {Failure::machine,
            codes::pending_journal,
            fmt::format("{} is {}, which has to be applied first, and that needs leave to write; "
                        "copy both files to a folder of yours, and open the repository there",
                        std::filesystem::path(side_file).filename().string(),
                        side_file.ends_with("-wal") ? "a write-ahead log (WAL) of its last changes"
                                                    : "the journal of an interrupted change"),
            {path}};
  }
  if (exception.getErrorCode() == SQLITE_NOTADB &&
      header_field(database, application_offset) != application_id) {
    return no_database(path);
  }
  const std::uint32_t writer = header_field(database, last_writer_offset);
  if (const std::string object = foreign_object_in(database, exception.what());
      !object.empty() && std::cmp_greater(writer, sqlite3_libversion_number())) {
    return {Failure::machine,
            codes::old_sqlite,
            fmt::format("SQLite {} cannot read the definition of '{}', which a program with SQLite "
                        "{}.{} added; drop it with that program ({})",
                        sqlite3_libversion(), object, writer / 1'000'000, writer / 1000 % 1000,
                        exception.what()),
            {path}};
  }
  return as_error(exception);
}

bool only_lacks_wal_files(SQLite::Database& database, const SQLite::Exception& exception) {
  constexpr int versions_offset = 16;  // The page size, then 2 and 2 in WAL mode.
  return is_refusal_to_write(exception) && (header_field(database, versions_offset) & 0xFF) == 2 &&
         side_file_of(database).empty();
}

}  // namespace stepdb::store
