#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "stepdb/monitor.hpp"
#include "store/reading/load.hpp"
#include "store/snapshot.hpp"

// Opening a repository costs tens of milliseconds, since SQLite parses every view, and compiling
// its schema as much again. So a handle keeps the connections that its calls have used. A call
// takes one for itself, which is what makes a handle safe to share between threads.

namespace stepdb::api {

/// What all handles on one repository share.
class ConnectionPool {
 public:
  explicit ConnectionPool(std::string path);
  ~ConnectionPool();

  const std::string& path() const { return path_; }
  void close_idle();

 private:
  friend class Lease;
  struct Entry;

  std::string path_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Entry>> idle_;
};

/// A connection for the length of one call. With Access::read it sees one state throughout.
class Lease {
 public:
  Lease(std::shared_ptr<ConnectionPool> pool, store::Access access, const Monitor& monitor = {});
  ~Lease();
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;

  store::Connection& connection();

  /// It is kept for the next call, since a caller may ask about one instance after another. What it
  /// reads lives until the lease ends.
  store::InstanceReader& reader(const StoredModel& model);

  /// Tells of the connection's warnings, once each.
  void pass_on_warnings(const Monitor& monitor);

 private:
  std::shared_ptr<ConnectionPool> pool_;
  std::unique_ptr<ConnectionPool::Entry> entry_;
  std::optional<store::Snapshot> snapshot_;
};

}  // namespace stepdb::api
