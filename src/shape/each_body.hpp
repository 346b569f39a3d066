#pragma once

#include <algorithm>
#include <memory>
#include <thread>

#include "base/share_work.hpp"
#include "shape/module.hpp"

namespace stepdb::shape {

/// Calls `work(turn, module)` for each of so many bodies, on threads that have a module each.
template <typename Work>
void for_each_body(const mapping::Population& population, std::size_t bodies,
                   const Options& options, std::string_view stage, const Progress& progress,
                   const Work& work) {
  if (bodies == 0) return;
  // Starting a module costs as much as checking this many instances.
  constexpr std::size_t worth_a_module = 10'000;
  const std::size_t threads =
      options.threads != 0
          ? options.threads
          : std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1,
                                    1 + population.instances.size() / worth_a_module);
  share_work(bodies, std::min(threads, bodies), stage, progress, [&] {
    return
        [&, module = std::make_unique<Module>(options)](std::size_t turn) { work(turn, *module); };
  });
}

}  // namespace stepdb::shape
