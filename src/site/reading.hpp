#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "api/connection_pool.hpp"
#include "stepdb/site.hpp"

// How a page reads the repository without ever keeping an import waiting. In SQLite's usual journal
// mode a reader holds up a writer, so reading is stopped as soon as one is seen, and begun again
// when it has gone.

namespace stepdb::site {

/// The repository has been written to for all of SiteLimits::patience.
struct BeingWritten {};

class Reader {
 public:
  Reader(const std::string& path, const SiteLimits& given)
      : limits(given), pool(std::make_shared<api::ConnectionPool>(path)) {}

  /// Calls `work`, perhaps several times. It must pass the monitor on to whatever takes long. With
  /// a `time_limit`, it is stopped after that, and an Error is thrown.
  void attempt(const std::function<void(const Monitor&)>& work,
               std::chrono::milliseconds time_limit = {}) const;

  /// The same with a connection, for a `work` that returns something.
  template <typename Work>
  auto read(const Work& work) const {
    std::optional<std::invoke_result_t<Work, api::Lease&, const Monitor&>> result;
    attempt([&](const Monitor& monitor) {
      api::Lease lease(pool, store::Access::read, monitor);
      result.emplace(work(lease, monitor));
    });
    return std::move(result).value();
  }

  const SiteLimits limits;
  const std::shared_ptr<api::ConnectionPool> pool;
};

}  // namespace stepdb::site
