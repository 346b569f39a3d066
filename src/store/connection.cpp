#include "store/connection.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <chrono>
#include <filesystem>
#include <thread>

#include "base/text.hpp"
#include "store/errors.hpp"
#include "store/migrations.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

namespace fs = std::filesystem;

/// Waits for another program's lock for as long as that program is seen to be writing, so that a
/// long import is waited out and a forgotten transaction is not.
struct Connection::LockWait {
  static constexpr auto patience = std::chrono::seconds(30);

  std::string path;
  fs::file_time_type last_write;
  std::chrono::steady_clock::time_point deadline;

  static int keep_waiting(void* self, int attempts) {
    auto& wait = *static_cast<LockWait*>(self);
    std::error_code ignored;
    const fs::file_time_type written = fs::last_write_time(wait.path, ignored);
    const auto now = std::chrono::steady_clock::now();
    if (attempts == 0 || written != wait.last_write) wait.deadline = now + patience;
    wait.last_write = written;
    std::this_thread::sleep_for(std::chrono::milliseconds(std::min(attempts + 1, 20)));
    return now < wait.deadline ? 1 : 0;
  }
};

namespace {

std::unique_ptr<SQLite::Database> open_database(const std::string& path, Access access) {
  // Even a reader asks to write, since only so can it roll back what a killed writer left. On
  // read-only media SQLite falls back on reading.
  const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX |
                    (access == Access::create ? SQLITE_OPEN_CREATE : 0);
  try {
    // The folder in front keeps SQLite from reading ":memory:" or "file:x" as anything but a name.
    return std::make_unique<SQLite::Database>(path.starts_with('/') ? path : "./" + path, flags);
  } catch (const SQLite::Exception&) {
    throw system_failure("open the repository", path);
  }
}

template <typename... Values>
std::vector<StoredModel> select_models(SQLite::Database& database, std::string_view condition,
                                       const Values&... values) {
  SQLite::Statement rows = prepare(
      database,
      fmt::format("SELECT id, name, version, schema, schema_name, sha256, instances,"
                  " reference_count, first_id, last_id, status,"
                  " (SELECT is_core FROM step_schema s WHERE s.id = schema), unknown_instances,"
                  " source_name, encoding, imported_at FROM step_model {}",
                  condition),
      values...);
  std::vector<StoredModel> models;
  while (rows.executeStep()) {
    const auto integer = [&](int column) { return rows.getColumn(column).getInt64(); };
    const auto text = [&](int column) { return rows.getColumn(column).getString(); };
    models.push_back({integer(0), text(1), integer(2), integer(3), text(4), text(5), integer(6),
                      integer(7), integer(8), integer(9), text(10), integer(11) != 0, integer(12),
                      text(13), text(14), text(15)});
  }
  return models;
}

Error unknown_model(Connection& repository, std::string_view designation) {
  const std::string name(designation.substr(0, designation.rfind('@')));
  const auto newest = select_integer(repository.database(),
                                     "SELECT max(version) FROM step_model WHERE name = ?", name);
  std::string hint =
      newest ? fmt::format("; its newest version is {}", *newest)
             : did_you_mean(fs::path(name).stem().string(),
                            select_texts(repository.database(), "SELECT name FROM step_model"));
  if (hint.empty()) hint = "; 'stepdb models' lists them";
  return {Failure::usage,
          "unknown-model",
          fmt::format("no model '{}'{}", designation, hint),
          {repository.path()}};
}

}  // namespace

Connection::Connection(const std::string& path, Access access)
    : path_(path), lock_wait_(std::make_unique<LockWait>(LockWait{path})) {
  const bool is_new = access == Access::create && create_repository(path);
  database_ = open_database(path, access);
  sqlite3* handle = database_->getHandle();
  sqlite3_busy_handler(handle, LockWait::keep_waiting, lock_wait_.get());
  // The triggers that guard sealed models are there for other programs.
  sqlite3_db_config(handle, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);

  database_->exec("BEGIN");
  format_found_ = format_of(*database_, path_);
  if (format_found_ == 0 && access != Access::create) {
    throw Error(Failure::refused, "not-a-repository", "not a stepdb repository: it is empty",
                {path});
  }
  if (access == Access::read) {
    database_->exec("PRAGMA query_only = ON");
    return;
  }
  database_->exec("COMMIT");
  if (format_found_ < current_format()) {
    Transaction transaction(*this);
    format_found_ = format_of(*database_, path_);  // Another program may have come first.
    apply_migrations(*database_, format_found_);
    transaction.commit();
  }
  if (is_new) format_found_ = 0;
}

Connection::~Connection() = default;

std::vector<StoredModel> Connection::models() {
  return select_models(*database_, "ORDER BY id");
}

StoredModel Connection::model(std::string_view designation) {
  std::vector<StoredModel> found =
      select_models(*database_, "WHERE name = ? ORDER BY version DESC LIMIT 1", designation);
  const std::size_t at = designation.rfind('@');
  const auto number = parse_unsigned(designation.substr(at + 1));
  if (found.empty() && number) {
    found = at == std::string_view::npos
                ? select_models(*database_, "WHERE id = ?", *number)
                : select_models(*database_, "WHERE name = ? AND version = ?",
                                designation.substr(0, at), *number);
  }
  if (found.empty()) throw unknown_model(*this, designation);
  return found.front();
}

std::optional<StoredModel> Connection::model_with_hash(const std::string& sha256) {
  const std::vector<StoredModel> found = select_models(*database_, "WHERE sha256 = ?", sha256);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::shared_ptr<const express::Schema> Connection::schema_of(const StoredModel& model,
                                                             express::Depth depth) {
  return schema(model.schema_id, depth);
}

std::shared_ptr<const express::Schema> Connection::schema(std::int64_t id, express::Depth depth) {
  SQLite::Statement row =
      prepare(*database_, "SELECT name, sha256, is_core FROM step_schema WHERE id = ?", id);
  if (!row.executeStep()) throw damage(fmt::format("schema {} is missing", id));
  const std::string name = row.getColumn(0).getString();
  auto& compiled = compiled_[name + row.getColumn(1).getString()];
  if (!compiled || (depth == express::Depth::everything && !compiled->has_rules())) {
    compiled = express::compile_or_throw(
        load_schema_sources(*this, id),
        {.depth = depth, .main_schema = name, .is_partial = row.getColumn(2).getInt() != 0});
  }
  return compiled;
}

void Connection::remember(std::shared_ptr<const express::Schema> schema) {
  auto& compiled = compiled_[schema->name() + schema->digest()];
  if (!compiled || !compiled->has_rules()) compiled = std::move(schema);
}

Transaction::Transaction(Connection& repository) : database_(repository.database()) {
  // EXTRA also syncs the journal's removal, which is the moment of commit.
  database_.exec("PRAGMA synchronous = EXTRA; BEGIN IMMEDIATE");
}

Transaction::~Transaction() {
  if (is_committed_) return;
  database_.tryExec("ROLLBACK");
  // After a failed write SQLite leaves its journal for the next reader to play back. Be that
  // reader.
  database_.tryExec("PRAGMA user_version");
  // ViewUpdater changes the catalogue behind SQLite's back, so a rollback does not make it forget.
  database_.tryExec("PRAGMA writable_schema = RESET");
}

void Transaction::commit() {
  database_.exec("COMMIT");
  is_committed_ = true;
}

}  // namespace stepdb::store
