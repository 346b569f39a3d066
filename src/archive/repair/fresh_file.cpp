#include "archive/repair/fresh_file.hpp"

#include <SQLiteCpp/Savepoint.h>
#include <fmt/format.h>
#include <sqlite3.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "archive/repair/page_scan.hpp"
#include "archive/repair/rebuild.hpp"
#include "archive/verify/damage.hpp"
#include "archive/verify/definitions.hpp"
#include "base/io/draft_file.hpp"
#include "base/text.hpp"
#include "store/cursor.hpp"
#include "store/errors.hpp"
#include "store/file/database_file.hpp"
#include "store/file/side_files.hpp"
#include "store/ledger/checksums.hpp"
#include "store/sql.hpp"
#include "store/views/view_updater.hpp"

namespace stepdb::archive {

namespace fs = std::filesystem;

/// A row of the damaged file's sqlite_master.
struct FreshFile::Object {
  std::string type;
  std::string name;
  std::string sql;
};

FreshFile::FreshFile(const std::string& path, const Input& bytes)
    : path_(fs::canonical(path)), lacks_its_end_(lacks_its_end(bytes)) {
  if (access(path_.c_str(), W_OK) != 0) throw system_failure("write the repository", path);
  damaged_ = store::open_database(path_);
  damaged_->setBusyTimeout(30'000);
  // SQLite then passes over definitions that it cannot parse, and over pages missing at the end.
  damaged_->exec("PRAGMA writable_schema = ON; PRAGMA cell_size_check = ON");
  if (damaged_->tryExec("BEGIN IMMEDIATE") == SQLITE_BUSY) damaged_->check(SQLITE_BUSY);

  // The damage may hide which format the file has, and the rows of every one fit the current one.
  fresh_ = blank_repository(path, folder_of(path_));

  std::vector<Object> objects;
  has_seen_all_ = !obstacle_to([&] {
    for (SQLite::Statement rows(*damaged_,
                                "SELECT type, name, sql FROM sqlite_master"
                                " WHERE sql NOTNULL AND name NOT GLOB 'sqlite_*'");
         rows.executeStep();) {
      objects.push_back({rows.getColumn(0).getString(), rows.getColumn(1).getString(),
                         rows.getColumn(2).getString()});
    }
  });

  store::Transaction transaction(*fresh_);
  SQLite::Database& database = fresh_->database();
  const Definitions own = own_definitions(*fresh_);
  for (const auto& [name, definition] : own) {
    if (definition.type == "table") copy_rows(name, true);
  }
  copy_counters();

  // Our views are too many for CREATE VIEW. Those that have changed are left to the repair.
  std::map<std::string, std::string> view_by_checksum;
  std::set<std::string> our_names;
  for (SQLite::Statement rows(database, "SELECT checksum, name FROM step_view");
       rows.executeStep();) {
    view_by_checksum[rows.getColumn(0).getString()] =
        *our_names.insert(rows.getColumn(1).getString()).first;
  }
  store::ViewUpdater views(database);
  std::erase_if(objects, [&](const Object& object) {
    const auto view = view_by_checksum.extract(store::view_checksum(object.sql));
    if (view && view.mapped() == object.name) views.set(object.name, object.sql);
    return view || our_names.contains(object.name) || own.contains(object.name);
  });
  views.apply();

  // Each kind may need those before it.
  const auto rank = [](const Object& object) {
    return object.type == "table" ? 0 : object.type == "trigger" ? 2 : 1;
  };
  std::ranges::stable_sort(objects, {}, rank);
  for (const Object& object : objects) copy_object(object);
  transaction.commit();
}

FreshFile::~FreshFile() = default;

void FreshFile::copy_object(const Object& object) {
  SQLite::Database& database = fresh_->database();
  const auto exists = [&] {
    return store::select_integer(database, "SELECT 1 FROM sqlite_master WHERE name = ?",
                                 object.name);
  };
  // A virtual table has brought its own tables along.
  if (!exists()) {
    SQLite::Savepoint attempt(database, "copy");
    const bool is_created = object.sql.starts_with("CREATE ") &&
                            !obstacle_to([&] { SQLite::Statement(database, object.sql).exec(); });
    if (!is_created || !exists()) return uncopied_.push_back(object.name);
    attempt.release();
  }
  if (object.type != "table" || object.sql.starts_with("CREATE VIRTUAL")) return;
  const bool is_whole = copy_rows(object.name, false);
  // The repair tells of the entities' tables.
  if (object.name.starts_with('_')) return;
  has_users_tables_ = true;
  if (!is_whole) cut_short_.push_back(object.name);
}

/// False if it stopped before the last row. Our tables are read by position, since the name of a
/// column may be what is damaged.
bool FreshFile::copy_rows(const std::string& table, bool is_ours) {
  SQLite::Database& database = fresh_->database();
  std::vector<std::string> names;
  for (const StoredColumn& column : columns_of(database, table))
    names.push_back(store::sql_name(column.name));
  const std::string columns = join(names, ", ");
  return !obstacle_to([&] {
    const store::RawStatement rows =
        store::prepare_raw(*damaged_, fmt::format("SELECT {} FROM {} NOT INDEXED",
                                                  is_ours ? "*" : columns, store::sql_name(table)));
    const store::RawStatement insert = store::prepare_raw(
        database, fmt::format("INSERT OR {} INTO {} ({}) VALUES ({})",
                              is_ours ? "IGNORE" : "REPLACE", store::sql_name(table), columns,
                              join(std::vector<std::string>(names.size(), "?"), ", ")));
    const int width = sqlite3_column_count(rows.get());
    if (width != std::ssize(names) && std::cmp_not_equal(width, fewest_columns(table)))
      throw store::damage("its columns");
    while (store::step(rows)) {
      for (int i = 0; i < width; ++i) {
        sqlite3_bind_value(insert.get(), i + 1, sqlite3_column_value(rows.get(), i));
      }
      store::step(insert);
      sqlite3_reset(insert.get());
    }
  });
}

/// They show whether the log was cut short.
void FreshFile::copy_counters() {
  // What copying the rows has counted would pass for the true count, where that is lost.
  fresh_->database().exec("DELETE FROM sqlite_sequence");
  obstacle_to([&] {
    for (SQLite::Statement rows(*damaged_, "SELECT * FROM sqlite_sequence"); rows.executeStep();) {
      set_counter(fresh_->database(), rows.getColumn(0).getString(), rows.getColumn(1).getInt64());
    }
  });
}

void FreshFile::take_the_place(std::vector<Diagnostic>& warnings) {
  const std::string draft = store::unused_path(path_ + ".repaired");
  if (!store::save_as_new_file(fresh_->database(), draft, warnings, path_)) {
    throw store::moved_meanwhile();
  }
  damaged_.reset();

  // With a second link, the repository's name never stands for nothing.
  const std::string kept = store::unused_path(path_ + ".damaged");
  if (link(path_.c_str(), kept.c_str()) != 0) fs::rename(path_, kept);
  for (Diagnostic& warning : store::set_side_files_aside(path_))
    warnings.push_back(std::move(warning));
  fs::rename(draft, path_);
  sync_folder(folder_of(path_));

  const Definitions present = stored_definitions(fresh_->database());
  std::vector<std::string> lacking = cut_short_;
  for (const std::string& name : uncopied_) {
    if (!present.contains(name)) lacking.push_back(name);
  }
  std::string message =
      fmt::format("the file was written anew, and the damaged one is kept as {}", kept);
  if (!lacking.empty()) message += "; not copied whole: " + abbreviated(join(lacking, ", "), 400);
  if (!has_seen_all_) message += "; tables and views of your own may be missing";
  // SQLite silently reads zeros for the missing part of a page, and some versions for a whole page.
  if (lacks_its_end_ && has_users_tables_) {
    message += "; the file had lost its end, so check the values in tables of your own";
  }
  warnings.push_back({Severity::warning, {fresh_->path()}, codes::written_anew, message});
}

}  // namespace stepdb::archive
