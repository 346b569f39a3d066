#pragma once

#include <array>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <mutex>
#include <thread>

namespace stepdb {

/// Fills batches on another thread while this one drains them, in order. `fill(Batch&)` returns
/// false when it has nothing left, and is handed used batches again, so memory stays bounded.
/// An exception from either side stops both and comes out here.
template <typename Batch, typename Fill, typename Drain>
void run_pipeline(Fill fill, Drain drain) {
  std::array<Batch, 4> ring;
  std::mutex mutex;
  std::condition_variable_any changed;
  std::size_t filled = 0;
  std::size_t drained = 0;
  bool has_ended = false;
  std::exception_ptr failure;

  const std::jthread filler([&](const std::stop_token& stop) {
    std::unique_lock lock(mutex);
    const auto has_room = [&] { return filled - drained < ring.size(); };
    while (!has_ended && changed.wait(lock, stop, has_room) && !stop.stop_requested()) {
      lock.unlock();
      bool has_batch = false;
      try {
        has_batch = fill(ring[filled % ring.size()]);
      } catch (...) {
        failure = std::current_exception();
      }
      lock.lock();
      filled += has_batch ? 1 : 0;
      has_ended = !has_batch;
      changed.notify_all();
    }
  });

  while (true) {
    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return drained < filled || has_ended; });
    if (has_ended && failure) std::rethrow_exception(failure);
    if (drained == filled) return;
    lock.unlock();
    drain(ring[drained % ring.size()]);
    lock.lock();
    ++drained;
    changed.notify_all();
  }
}

}  // namespace stepdb
