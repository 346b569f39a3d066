#include "site/reading.hpp"

#include <fmt/format.h>

#include <atomic>
#include <condition_variable>
#include <thread>

#include "api/guard.hpp"
#include "store/file/writer_watch.hpp"

namespace stepdb::site {
namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::milliseconds;

constexpr milliseconds glance(20);

/// Stops some work when a writer is seen, or when its time is up.
class Watchdog {
 public:
  Watchdog(const store::WriterWatch& watch, Clock::time_point deadline)
      : thread_([this, &watch, deadline](const std::stop_token& is_done) {
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any never;
          while (!never.wait_for(lock, is_done, glance, [&] { return is_done.stop_requested(); })) {
            has_seen_writer = watch.sees_writer();
            if (!has_seen_writer && Clock::now() < deadline) continue;
            stop.request_stop();
            return;
          }
        }) {}

  std::stop_source stop;
  std::atomic<bool> has_seen_writer = false;

 private:
  std::jthread thread_;
};

}  // namespace

void Reader::attempt(const std::function<void(const Monitor&)>& work,
                     milliseconds time_limit) const {
  const store::WriterWatch watch(pool->path());
  const Clock::time_point end_of_patience = Clock::now() + limits.patience;
  for (; Clock::now() < end_of_patience; std::this_thread::sleep_for(glance)) {
    if (watch.sees_writer()) continue;
    Watchdog watchdog(
        watch, time_limit == milliseconds() ? Clock::time_point::max() : Clock::now() + time_limit);
    const Monitor monitor{.stop = watchdog.stop.get_token()};
    try {
      return api::guarded(monitor, [&] { work(monitor); });
    } catch (const Error& error) {
      if (error.diagnostic().code != codes::cancelled) throw;
      if (watchdog.has_seen_writer) continue;
      throw Error(Failure::refused, codes::limit,
                  fmt::format("the query was stopped after {} s; 'stepdb query' has no such limit",
                              std::chrono::duration<double>(time_limit).count()));
    }
  }
  throw BeingWritten();
}

}  // namespace stepdb::site
