#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <tuple>
#include <vector>

#include "express/compiler.hpp"
#include "part21/value.hpp"
#include "stepdb/base/diagnostic.hpp"
#include "stepdb/stored_model.hpp"

namespace SQLite {
class Database;
class Transaction;
}  // namespace SQLite

namespace stepdb::store {

/// An instance's `_id`.
using Id = std::int64_t;

class LockWait;

enum class Access : std::uint8_t {
  read,    ///< Leaves the file as it is.
  write,   ///< Migrates the file if it is older.
  create,  ///< As write, but the file need not exist.
};

/// An open repository, for one thread at a time. It holds a lock only during a statement, a
/// Snapshot or a Transaction.
class Connection {
 public:
  /// A file that is no repository, or has a newer format, is refused untouched.
  /// `stop` ends any wait for a lock.
  Connection(const std::string& path, Access access, const std::stop_token& stop = {});
  /// Takes over a database that holds a repository. Messages call it `path`.
  Connection(std::string path, std::unique_ptr<SQLite::Database> database);
  ~Connection();

  const std::string& path() const { return path_; }
  SQLite::Database& database() { return *database_; }

  std::vector<StoredModel> models();
  /// The model that a name, "name@2" or an id stands for; throws with a suggestion if none does.
  StoredModel model(std::string_view designation);

  /// A model that was looked up earlier, as it is stored now; throws if it is gone.
  StoredModel model_as_it_is(const StoredModel& known);

  /// The same, but throws also if it has another schema now, so that work on it is out of date.
  StoredModel require_unchanged(const StoredModel& known);

  std::optional<StoredModel> model_with_id(std::int64_t id);

  /// The model that was imported from the bytes with this SHA-256.
  std::optional<StoredModel> model_with_hash(const std::string& sha256);

  /// The schema that a model is stored under, compiled from its stored text.
  std::shared_ptr<const express::Schema> schema_of(const StoredModel& model, express::Depth depth);
  /// The same by step_schema.id.
  std::shared_ptr<const express::Schema> schema(std::int64_t id, express::Depth depth);
  /// Saves compiling a schema that the caller has already.
  void remember(std::shared_ptr<const express::Schema> schema);

  /// Brings the file to the current format. Returns the format that it had; 0 if it was empty.
  int migrate();
  /// The format that the file had when it was opened; 0 if it was new.
  int format_found() const { return format_found_; }
  /// The format that it has now. Whatever only reads must work on every one.
  int format();

  LockWait& lock_wait() { return *lock_wait_; }

  /// What the user should hear of, though no call asked for it. The caller takes them out.
  std::vector<Diagnostic> warnings;

 private:
  void adopt(std::unique_ptr<SQLite::Database> database);
  void read_format();

  std::string path_;
  std::unique_ptr<LockWait> lock_wait_;
  std::unique_ptr<SQLite::Database> database_;
  int format_found_ = 0;
  int format_ = 0;
  /// By name, hash and whether it is the core, since a removed schema's id can be given out again.
  std::map<std::tuple<std::string, std::string, bool>, std::shared_ptr<const express::Schema>>
      compiled_;
};

/// Takes the write lock at once, so that what is read inside it stays true. Unless committed, it is
/// rolled back.
class Transaction {
 public:
  explicit Transaction(Connection& repository);
  ~Transaction();
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  void commit();

 private:
  Connection& repository_;
  std::unique_ptr<SQLite::Transaction> open_;  ///< Null once committed.
};

}  // namespace stepdb::store
