#include "store/migrations.hpp"

#include <SQLiteCpp/Savepoint.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include <filesystem>
#include <functional>

#include "store/derived/derived_rows.hpp"
#include "store/errors.hpp"
#include "store/file/database_file.hpp"
#include "store/guards.hpp"
#include "store/ledger/log.hpp"
#include "store/sql.hpp"
#include "store/views/views.hpp"

namespace stepdb::store {
namespace {

int pragma_value(SQLite::Database& database, const std::string& name) {
  return static_cast<int>(select_integer(database, "PRAGMA " + name).value_or(0));
}

/// A repository may be opened for writing just so that a bag or a file can mend it, so damage must
/// not stop its migration. What is left undone here, verification finds and a repair does.
void unless_damaged(SQLite::Database& database, const std::function<void()>& step) {
  SQLite::Savepoint savepoint(database, "upgrade");
  try {
    step();
    savepoint.release();
  } catch (const std::exception& exception) {
    if (!is_damage(as_error(exception))) throw;
  }
}

}  // namespace

int current_format() {
  static const int format = static_cast<int>(embedded_files("migrations/").size());
  return format;
}

int format_of(SQLite::Database& database, const std::string& path) {
  int format = pragma_value(database, "user_version");
  const int application = pragma_value(database, "application_id");
  if (application == 0 && format == 0 && !select_integer(database, "SELECT 1 FROM sqlite_master")) {
    return 0;
  }
  // A dump as SQL text lacks both pragmas, so the log has to tell what was loaded from it.
  if (application != application_id || format < 1) format = logged_format(database);
  if (format < 1) throw not_a_repository(path, "it is another program's database");
  if (format > current_format()) {
    throw Error(Failure::refused, codes::newer_format,
                fmt::format("the repository has format {}, and this stepdb knows formats up to {}; "
                            "use a newer stepdb",
                            format, current_format()),
                {path});
  }
  return format;
}

bool is_marked_as_current(SQLite::Database& database) {
  return pragma_value(database, "application_id") == application_id &&
         pragma_value(database, "user_version") == current_format();
}

std::vector<EmbeddedFile> migrations_up_to(int format) {
  std::vector<EmbeddedFile> migrations = embedded_files("migrations/");
  migrations.resize(format);
  return migrations;
}

void apply_migrations(SQLite::Database& database, int format,
                      const std::vector<EmbeddedFile>& migrations) {
  for (auto next = static_cast<std::size_t>(format); next < migrations.size(); ++next) {
    database.exec(std::string(migrations[next].text));
  }
  database.exec(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", application_id,
                            migrations.size()));
  if (format == std::ssize(migrations)) return;
  log_migration(database, format, static_cast<int>(migrations.size()));
}

void upgrade_contents(Connection& repository) {
  SQLite::Database& database = repository.database();
  unless_damaged(database, [&] { guard_tables(database); });
  // A repository gets its first views with its first schema.
  if (!select_integer(database, "SELECT 1 FROM step_schema")) return;
  unless_damaged(database, [&] { refresh_all_views(repository); });
  std::vector<StoredModel> models;
  unless_damaged(database, [&] { models = repository.models(); });
  for (const StoredModel& model : models) {
    unless_damaged(database, [&] {
      delete_derived_rows(repository, model);
      write_derived_rows(repository, model, load_outline(repository, model));
    });
  }
}

bool create_repository(const std::string& path, std::vector<Diagnostic>& warnings) {
  std::error_code absent;
  if (std::filesystem::exists(std::filesystem::symlink_status(path, absent))) return false;
  SQLite::Database blank(":memory:", SQLite::OPEN_READWRITE);
  sqlite3_db_config(blank.getHandle(), SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
  apply_migrations(blank, 0);
  return save_as_new_file(blank, path, warnings);
}

}  // namespace stepdb::store
