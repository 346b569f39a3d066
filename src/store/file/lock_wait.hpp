#pragma once

#include <chrono>
#include <filesystem>
#include <stop_token>

struct sqlite3;

namespace stepdb::store {

/// How one connection waits for other programs' locks: for as long as the repository is seen to be
/// written to, and then for `patience`. So a long import is waited out, and a forgotten transaction
/// is not.
class LockWait {
 public:
  using Clock = std::chrono::steady_clock;

  explicit LockWait(sqlite3* connection);
  LockWait(const LockWait&) = delete;
  LockWait& operator=(const LockWait&) = delete;

  /// Returns once no other program reads or writes, or throws that the repository is locked.
  ///
  /// While SQLite waits for a reader to leave, it lets no new one in. That is fair for a moment,
  /// but one reader that was left open would lock out all the others. So after a while this only
  /// tries now and then, and holds nothing in between.
  void await_turn();

  /// From now until end_transaction(), giving up once stops the work.
  void begin_transaction() { is_writing_ = true; }
  void end_transaction() { is_writing_ = has_given_up_ = false; }

  Clock::duration patience = std::chrono::seconds(30);
  std::stop_token stop;  ///< Ends the patience.

 private:
  static int on_busy(void* self, int attempts);
  /// Sleeps for a moment. False if the patience is used up.
  bool pause(int attempts);

  sqlite3* connection_;
  std::filesystem::file_time_type last_write_;
  Clock::time_point deadline_;
  Clock::time_point hold_until_ = Clock::time_point::max();  ///< For await_turn().
  bool is_writing_ = false;
  bool has_given_up_ = false;
};

}  // namespace stepdb::store
