#pragma once

#include <memory>
#include <mutex>

#include "api/connection_pool.hpp"
#include "api/guard.hpp"
#include "rules/loaded_model.hpp"

namespace stepdb::api {

/// What the copies of one Model, and its instances, share.
class ModelState {
 public:
  ModelState(std::shared_ptr<ConnectionPool> connections, StoredModel model)
      : pool(std::move(connections)), stored(std::move(model)) {}

  /// Does `work` as one public call, with a Lease and the model as it is stored now.
  template <typename Work>
  auto call(store::Access access, const Monitor& monitor, const Work& work) const {
    return guarded(monitor, [&] {
      Lease lease(pool, access, monitor);
      return work(lease, lease.connection().model_as_it_is(stored));
    });
  }

  template <typename Work>
  auto read(const Work& work) const {
    return call(store::Access::read, {}, work);
  }

  /// Does `work` as one public call with the whole model in memory, and no lock on the file.
  template <typename Work>
  auto with_loaded(const Monitor& monitor, const Work& work) {
    return guarded(monitor, [&] {
      const std::lock_guard lock(mutex_);
      {
        Lease lease(pool, store::Access::read, monitor);
        const StoredModel model = lease.connection().model_as_it_is(stored);
        if (!loaded_ || loaded_->model().schema_id != model.schema_id) {
          loaded_ =
              std::make_unique<rules::LoadedModel>(lease.connection(), model, progress_of(monitor));
        }
      }
      return work(*loaded_);
    });
  }

  const std::shared_ptr<ConnectionPool> pool;
  const StoredModel stored;

 private:
  std::recursive_mutex mutex_;
  std::unique_ptr<rules::LoadedModel> loaded_;
};

}  // namespace stepdb::api
