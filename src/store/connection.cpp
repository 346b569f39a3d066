#include "store/connection.hpp"

#include <SQLiteCpp/Transaction.h>
#include <fmt/format.h>

#include <filesystem>

#include "base/text.hpp"
#include "store/errors.hpp"
#include "store/file/database_file.hpp"
#include "store/file/lock_wait.hpp"
#include "store/file/opening.hpp"
#include "store/migrations.hpp"
#include "store/snapshot.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

namespace fs = std::filesystem;

namespace {

template <typename... Values>
std::vector<StoredModel> select_models(Connection& repository, std::string_view condition,
                                       const Values&... values) {
  SQLite::Statement rows = prepare(
      repository.database(),
      fmt::format("SELECT id, name, version, schema, schema_name, sha256, instances,"
                  " reference_count, first_id, last_id, status,"
                  " (SELECT is_core FROM step_schema s WHERE s.id = schema), unknown_instances,"
                  " source_name, encoding, imported_at, {} FROM step_model {}",
                  repository.format() < format_with_verdicts ? "NULL" : "sound", condition),
      values...);
  std::vector<StoredModel> models;
  while (rows.executeStep()) {
    const auto integer = [&](int column) { return rows.getColumn(column).getInt64(); };
    const auto text = [&](int column) { return rows.getColumn(column).getString(); };
    models.push_back({integer(0), text(1), integer(2), integer(3), text(4), text(5), integer(6),
                      integer(7), integer(8), integer(9),
                      status_named(text(10)).value_or(Status::damaged), integer(11) != 0,
                      integer(12), text(13), text(14), text(15)});
    if (!rows.isColumnNull(16)) models.back().is_sound = integer(16) == 1;
  }
  return models;
}

Error broken_index(std::string_view designation) {
  return damage(fmt::format("the index of step_model has lost '{}'", designation));
}

Error unknown_model(Connection& repository, std::string_view designation) {
  const std::string name(designation.substr(0, designation.rfind('@')));
  if (select_integer(
          repository.database(),
          "SELECT 1 FROM step_model NOT INDEXED WHERE ? IN (name, name || '@' || version)",
          designation)) {
    return broken_index(designation);
  }
  const auto newest = select_integer(repository.database(),
                                     "SELECT max(version) FROM step_model WHERE name = ?", name);
  std::string hint =
      newest ? fmt::format("; its newest version is {}", *newest)
             : did_you_mean(fs::path(name).stem().string(),
                            select_texts(repository.database(), "SELECT name FROM step_model"));
  if (hint.empty()) hint = "; 'stepdb models' lists them";
  return {Failure::usage,
          codes::unknown_model,
          fmt::format("no model '{}'{}", designation, hint),
          {repository.path()}};
}

}  // namespace

Connection::Connection(const std::string& path, Access access, const std::stop_token& stop)
    : path_(path) {
  const bool is_new = access == Access::create && create_repository(path, warnings);
  adopt(open_database(path, access == Access::create));
  lock_wait_->stop = stop;
  try {
    read_format();
  } catch (const SQLite::Exception& exception) {
    if (!only_lacks_wal_files(*database_, exception)) {
      throw why_unreadable(*database_, path, exception);
    }
    adopt(open_immutable(path));
    read_format();
  }
  if (format_found_ == 0 && access != Access::create) throw not_a_repository(path, "it is empty");
  if (access != Access::read) format_found_ = migrate();
  if (is_new) format_found_ = 0;
}

Connection::Connection(std::string path, std::unique_ptr<SQLite::Database> database)
    : path_(std::move(path)) {
  adopt(std::move(database));
  read_format();
}

void Connection::adopt(std::unique_ptr<SQLite::Database> database) {
  database_ = std::move(database);
  lock_wait_ = std::make_unique<LockWait>(database_->getHandle());
}

void Connection::read_format() {
  const Snapshot one_state(*this);
  format_ = format_found_ = format_of(*database_, path_);
  // Has SQLite parse the definitions now, while a failure can be explained.
  database_->exec("SELECT 1 FROM sqlite_master LIMIT 0");
}

int Connection::migrate() {
  if (is_marked_as_current(*database_)) return current_format();
  Transaction transaction(*this);
  const int format = format_of(*database_, path_);
  try {
    apply_migrations(*database_, format);
    format_ = current_format();
    if (format != 0 && format != format_) upgrade_contents(*this);
    transaction.commit();
  } catch (...) {
    format_ = format;
    throw;
  }
  return format;
}

int Connection::format() {
  // Another program may have migrated it since it was opened.
  if (format_ != current_format() && is_marked_as_current(*database_)) format_ = current_format();
  return format_;
}

Connection::~Connection() = default;

std::vector<StoredModel> Connection::models() {
  return select_models(*this, "ORDER BY id");
}

StoredModel Connection::model(std::string_view designation) {
  // The row is read apart from the index, since a damaged one could lead to another model's.
  const auto named = [&](std::string_view name, std::optional<std::uint64_t> version) {
    std::vector<StoredModel> rows =
        select_models(*this,
                      "WHERE id = (SELECT id FROM step_model WHERE name = ?1 AND coalesce(?2, "
                      "version) = version ORDER BY version DESC)",
                      name, version);
    if (!rows.empty() && rows.front().name != name) throw broken_index(designation);
    return rows;
  };
  std::vector<StoredModel> found = named(designation, std::nullopt);
  const std::size_t at = designation.rfind('@');
  const auto number = parse_unsigned(designation.substr(at + 1));
  if (found.empty() && number) {
    found = at == std::string_view::npos ? select_models(*this, "WHERE id = ?", *number)
                                         : named(designation.substr(0, at), number);
  }
  if (found.empty()) throw unknown_model(*this, designation);
  return found.front();
}

StoredModel Connection::model_as_it_is(const StoredModel& known) {
  std::optional<StoredModel> found = model_with_id(known.id);
  if (found && found->sha256 == known.sha256 && found->first_id == known.first_id)
    return std::move(*found);
  throw Error(Failure::machine, codes::changed, known.label() + " is no longer in the repository",
              {path_});
}

StoredModel Connection::require_unchanged(const StoredModel& known) {
  StoredModel model = model_as_it_is(known);
  if (model.schema_id == known.schema_id) return model;
  throw Error(Failure::machine, codes::changed, known.label() + " was rebound meanwhile", {path_});
}

std::optional<StoredModel> Connection::model_with_id(std::int64_t id) {
  const std::vector<StoredModel> found = select_models(*this, "WHERE id = ?", id);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::optional<StoredModel> Connection::model_with_hash(const std::string& sha256) {
  const std::vector<StoredModel> found = select_models(*this, "WHERE sha256 = ?", sha256);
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
  const bool is_core = row.getColumn(2).getInt() != 0;
  auto& compiled = compiled_[{name, row.getColumn(1).getString(), is_core}];
  if (!compiled || (depth == express::Depth::everything && !compiled->has_rules())) {
    compiled =
        express::compile_or_throw(load_schema_sources(*this, id),
                                  {.depth = depth, .main_schema = name, .is_partial = is_core});
  }
  return compiled;
}

void Connection::remember(std::shared_ptr<const express::Schema> schema) {
  auto& compiled = compiled_[{schema->name(), schema->digest(), schema->is_partial()}];
  if (!compiled || !compiled->has_rules()) compiled = std::move(schema);
}

Transaction::Transaction(Connection& repository) : repository_(repository) {
  repository.lock_wait().await_turn();
  // EXTRA also syncs the journal's removal, which is the moment of commit.
  repository.database().exec("PRAGMA synchronous = EXTRA");
  open_ = std::make_unique<SQLite::Transaction>(repository.database(),
                                                SQLite::TransactionBehavior::IMMEDIATE);
  repository.lock_wait().begin_transaction();
}

Transaction::~Transaction() {
  repository_.lock_wait().end_transaction();
  if (!open_) return;
  open_.reset();
  // After a failed write SQLite leaves its journal for the next reader to play back. Be that
  // reader.
  repository_.database().tryExec("PRAGMA user_version");
  // ViewUpdater changes sqlite_master behind SQLite's back, so a rollback does not make it forget.
  repository_.database().tryExec("PRAGMA writable_schema = RESET");
}

void Transaction::commit() {
  open_->commit();
  open_.reset();
}

}  // namespace stepdb::store
