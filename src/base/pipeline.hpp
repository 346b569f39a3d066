#pragma once

#include <array>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <mutex>
#include <thread>

#include "base/spare_work.hpp"

namespace stepdb {

/// Fills batches on another thread while this one drains them, in order. `fill(Batch&)` returns
/// false when it has nothing left, and is handed used batches again, so memory stays bounded. A
/// side that would wait for the other does `spare` work instead, one side at a time; some may be
/// left at the end. An exception from either side stops both and comes out here.
template <typename Batch, typename Fill, typename Drain>
void run_pipeline(Fill fill, Drain drain, const SpareWork& spare = {}) {
  std::array<Batch, 8> ring;
  std::mutex mutex;
  std::condition_variable_any changed;
  std::size_t filled = 0;
  std::size_t drained = 0;
  bool has_filled_all = false;
  bool has_spare_work = static_cast<bool>(spare);
  std::exception_ptr failure;

  using Lock = std::unique_lock<std::mutex>;
  const auto unlocked = [&](Lock& lock, const auto& work) {
    lock.unlock();
    const bool result = work();
    lock.lock();
    changed.notify_all();
    return result;
  };
  const auto do_spare_work = [&](Lock& lock) {
    has_spare_work = false;
    has_spare_work = unlocked(lock, spare);
  };

  std::jthread filler([&](const std::stop_token& stop) {
    try {
      Lock lock(mutex);
      const auto can_fill = [&] { return !has_filled_all && filled - drained < ring.size(); };
      while (changed.wait(lock, stop, [&] { return can_fill() || has_spare_work; }) &&
             !stop.stop_requested()) {
        if (!can_fill()) {
          do_spare_work(lock);
        } else if (unlocked(lock, [&] { return fill(ring[filled % ring.size()]); })) {
          ++filled;
        } else {
          has_filled_all = true;
        }
      }
    } catch (...) {
      const Lock lock(mutex);
      failure = std::current_exception();
      changed.notify_all();
    }
  });

  for (Lock lock(mutex); !failure && !(has_filled_all && drained == filled);) {
    if (drained < filled) {
      unlocked(lock, [&] { return drain(ring[drained % ring.size()]), true; });
      ++drained;
    } else if (has_spare_work) {
      do_spare_work(lock);
    } else {
      changed.wait(lock);
    }
  }
  filler.request_stop();
  filler.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stepdb
