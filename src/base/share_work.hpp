#pragma once

#include <atomic>
#include <cstddef>
#include <exception>
#include <string_view>
#include <thread>
#include <vector>

#include "stepdb/monitor.hpp"

namespace stepdb {

/// Does `turns` pieces of work on `threads` threads, the caller's among them. Each thread makes a
/// worker of its own with `hire()`, and calls it with the next turn that is left. Only the caller's
/// thread reports progress. An exception stops them all, and comes out here.
template <typename Hire>
void share_work(std::size_t turns, std::size_t threads, std::string_view stage,
                const Progress& progress, const Hire& hire) {
  std::atomic<std::size_t> taken = 0;
  const auto work = [&](const Progress& report, std::exception_ptr& failure) {
    try {
      auto worker = hire();
      for (std::size_t turn = taken++; turn < turns; turn = taken++) {
        if (report) report(stage, turn, turns);
        worker(turn);
      }
    } catch (...) {
      taken = turns;
      failure = std::current_exception();
    }
  };
  std::vector<std::exception_ptr> failures(threads);
  {
    std::vector<std::jthread> helpers;
    for (std::size_t i = 1; i < threads; ++i) {
      helpers.emplace_back([&, i] { work({}, failures[i]); });
    }
    work(progress, failures.front());
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace stepdb
