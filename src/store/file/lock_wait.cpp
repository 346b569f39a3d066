#include "store/file/lock_wait.hpp"

#include <SQLiteCpp/Exception.h>
#include <sqlite3.h>

#include <algorithm>
#include <string>
#include <thread>

namespace stepdb::store {

LockWait::LockWait(sqlite3* connection) : connection_(connection) {
  sqlite3_busy_handler(connection, on_busy, this);
}

void LockWait::await_turn() {
  hold_until_ = Clock::now() + patience / 6;
  deadline_ = Clock::now() + patience;
  int status = SQLITE_OK;
  int attempts = 0;
  do {
    status = sqlite3_exec(connection_, "BEGIN EXCLUSIVE; COMMIT", nullptr, nullptr, nullptr);
  } while (status == SQLITE_BUSY && pause(++attempts));
  hold_until_ = Clock::time_point::max();
  if (status != SQLITE_OK) throw SQLite::Exception(connection_, status);
}

int LockWait::on_busy(void* self, int attempts) {
  auto& wait = *static_cast<LockWait*>(self);
  if (Clock::now() >= wait.hold_until_) return 0;
  if (!wait.has_given_up_ && wait.pause(attempts)) return 1;
  // A transaction that cannot get the lock to empty its cache does not fail: SQLite goes on in
  // memory, and waits anew for every page.
  wait.has_given_up_ = wait.is_writing_;
  if (wait.is_writing_) sqlite3_interrupt(wait.connection_);
  return 0;
}

bool LockWait::pause(int attempts) {
  const std::string path = sqlite3_db_filename(connection_, "main");
  std::error_code absent;
  const auto written = std::max(std::filesystem::last_write_time(path, absent),
                                std::filesystem::last_write_time(path + "-wal", absent));
  const Clock::time_point now = Clock::now();
  if (attempts == 0 || written != last_write_) deadline_ = now + patience;
  last_write_ = written;
  std::this_thread::sleep_for(std::chrono::milliseconds(std::min(attempts + 1, 20)));
  return now < deadline_ && !stop.stop_requested();
}

}  // namespace stepdb::store
