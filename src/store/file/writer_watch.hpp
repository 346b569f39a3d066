#pragma once

#include <memory>
#include <string>

namespace SQLite {
class Database;
}

namespace stepdb::store {

/// Sees whether some connection writes to a repository, or waits to. It takes no lock itself.
class WriterWatch {
 public:
  explicit WriterWatch(const std::string& path);
  ~WriterWatch();

  /// Never in WAL mode, where no reader is in a writer's way.
  bool sees_writer() const;

 private:
  std::unique_ptr<SQLite::Database> database_;
};

}  // namespace stepdb::store
