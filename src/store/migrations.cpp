#include "store/migrations.hpp"

#include <SQLiteCpp/Exception.h>
#include <fmt/format.h>
#include <sqlite3.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <memory>

#include "base/diagnostic.hpp"
#include "store/ledger/log.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

Error not_ours(const std::string& path, std::string_view reason) {
  return {Failure::refused,
          "not-a-repository",
          fmt::format("not a stepdb repository: {}", reason),
          {path}};
}

int pragma_value(SQLite::Database& database, const std::string& name, const std::string& path) {
  try {
    return static_cast<int>(select_integer(database, "PRAGMA " + name).value_or(0));
  } catch (const SQLite::Exception& exception) {
    if (exception.getErrorCode() != SQLITE_NOTADB) throw;
    throw not_ours(path, "it is not an SQLite database");
  }
}

}  // namespace

int current_format() {
  return static_cast<int>(embedded_files("migrations/").size());
}

int format_of(SQLite::Database& database, const std::string& path) {
  const int application = pragma_value(database, "application_id", path);
  const int format = pragma_value(database, "user_version", path);
  if (application == 0 && format == 0 && !select_integer(database, "SELECT 1 FROM sqlite_master")) {
    return 0;
  }
  if (application != application_id || format < 1) {
    throw not_ours(path, "it is another program's database");
  }
  if (format > current_format()) {
    throw Error(Failure::refused, "newer-format",
                fmt::format("the repository has format {}, and this stepdb knows formats up to {}; "
                            "use a newer stepdb",
                            format, current_format()),
                {path});
  }
  return format;
}

void apply_migrations(SQLite::Database& database, int format,
                      const std::vector<EmbeddedFile>& migrations) {
  if (format == std::ssize(migrations)) return;
  for (auto next = static_cast<std::size_t>(format); next < migrations.size(); ++next) {
    database.exec(std::string(migrations[next].text));
  }
  database.exec(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", application_id,
                            migrations.size()));
  log_migration(database, format, static_cast<int>(migrations.size()));
}

bool create_repository(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(std::filesystem::symlink_status(path, ignored))) return false;
  SQLite::Database blank(":memory:", SQLite::OPEN_READWRITE);
  sqlite3_db_config(blank.getHandle(), SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
  apply_migrations(blank, 0);
  sqlite3_int64 size = 0;
  const std::unique_ptr<void, void (*)(void*)> image(
      sqlite3_serialize(blank.getHandle(), "main", &size, 0), sqlite3_free);
  if (!image) throw std::bad_alloc();

  const std::string draft = fmt::format("{}.part{}-{}", path, getpid(), gettid());
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(draft.c_str(), "wb"),
                                                             std::fclose);
  if (!file || std::fwrite(image.get(), static_cast<std::size_t>(size), 1, file.get()) != 1 ||
      std::fflush(file.get()) != 0 || fsync(fileno(file.get())) != 0) {
    const Error failure = system_failure("create the repository", path);
    std::filesystem::remove(draft, ignored);
    throw Error(failure);
  }
  // Unlike a rename, this fails if another program came first. It also fails where there are no
  // hard links, and SQLite then creates the file in place.
  const bool is_linked = link(draft.c_str(), path.c_str()) == 0;
  std::filesystem::remove(draft, ignored);
  return is_linked;
}

}  // namespace stepdb::store
