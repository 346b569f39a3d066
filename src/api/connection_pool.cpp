#include "api/connection_pool.hpp"

#include <SQLiteCpp/Database.h>
#include <sqlite3.h>
#include <sys/stat.h>

#include <array>

#include "api/guard.hpp"
#include "store/file/lock_wait.hpp"

namespace stepdb::api {
namespace {

/// It differs once a path stands for another file, or that file has been written to.
using FileStamp = std::array<std::int64_t, 5>;

FileStamp stamp_of(const std::string& path) {
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0) return {};
  return {static_cast<std::int64_t>(status.st_dev), static_cast<std::int64_t>(status.st_ino),
          status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

bool has_moved(sqlite3* handle) {
  int moved = 0;
  sqlite3_file_control(handle, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

}  // namespace

struct ConnectionPool::Entry {
  Entry(const std::string& path, store::Access access, const std::stop_token& stop)
      : connection(path, access, stop) {}

  store::Connection connection;
  FileStamp stamp = {};
  std::optional<store::InstanceReader> reader;
  std::pair<std::int64_t, std::int64_t> model_and_schema;  ///< The reader's.
  int reader_uses = 0;
};

ConnectionPool::ConnectionPool(std::string path) : path_(std::move(path)) {}

ConnectionPool::~ConnectionPool() = default;

void ConnectionPool::close_idle() {
  const std::lock_guard lock(mutex_);
  idle_.clear();
}

Lease::Lease(std::shared_ptr<ConnectionPool> pool, store::Access access, const Monitor& monitor)
    : pool_(std::move(pool)) {
  {
    const std::lock_guard lock(pool_->mutex_);
    // SQLite notices another program's transaction, but not a copy put in the file's place.
    const FileStamp stamp = stamp_of(pool_->path_);
    std::erase_if(pool_->idle_, [&](const auto& entry) { return entry->stamp != stamp; });
    if (!pool_->idle_.empty()) {
      entry_ = std::move(pool_->idle_.back());
      pool_->idle_.pop_back();
    }
  }
  if (!entry_) {
    entry_ = std::make_unique<ConnectionPool::Entry>(pool_->path_, access, monitor.stop);
  } else {
    connection().lock_wait().stop = monitor.stop;
    if (access != store::Access::read) {
      entry_->reader.reset();
      connection().migrate();
    }
  }
  if (access == store::Access::read) snapshot_.emplace(connection());
}

Lease::~Lease() {
  // A statement that stopped short of its last row would keep the lock.
  sqlite3* handle = connection().database().getHandle();
  for (sqlite3_stmt* each = nullptr; (each = sqlite3_next_stmt(handle, each)) != nullptr;)
    sqlite3_reset(each);
  entry_->stamp = stamp_of(pool_->path_);
  snapshot_.reset();
  if (sqlite3_get_autocommit(handle) == 0 || has_moved(handle)) return;
  const std::lock_guard lock(pool_->mutex_);
  pool_->idle_.push_back(std::move(entry_));
}

store::Connection& Lease::connection() {
  return entry_->connection;
}

store::InstanceReader& Lease::reader(const StoredModel& model) {
  // A reader keeps all that it has read, so it is made anew now and then.
  constexpr int most_uses = 1000;
  const std::pair wanted(model.id, model.schema_id);
  if (!entry_->reader || entry_->model_and_schema != wanted || ++entry_->reader_uses > most_uses) {
    entry_->reader.emplace(connection(), model);
    entry_->model_and_schema = wanted;
    entry_->reader_uses = 0;
  }
  return *entry_->reader;
}

void Lease::pass_on_warnings(const Monitor& monitor) {
  notify(monitor, std::exchange(connection().warnings, {}));
}

}  // namespace stepdb::api
