#pragma once

#include <optional>

#include "api/connection_pool.hpp"
#include "rules/sql_functions.hpp"
#include "store/views/confine.hpp"
#include "store/views/query.hpp"

namespace stepdb::api {

/// A user's statement, ready to give rows. Given a model, it sees no other.
struct OpenQuery {
  OpenQuery(const std::shared_ptr<ConnectionPool>& pool, const std::string& sql,
            const std::string& model, Monitor given)
      : monitor(std::move(given)), lease(pool, store::Access::read, monitor) {
    store::Connection& repository = lease.connection();
    std::optional<StoredModel> only;
    if (!model.empty()) confinement.emplace(repository, only.emplace(repository.model(model)), sql);
    functions.emplace(repository, only);
    query.emplace(repository, confinement ? confinement->sql() : sql, monitor.stop);
  }

  // Each needs those before it.
  Monitor monitor;
  Lease lease;
  std::optional<store::Confinement> confinement;
  std::optional<rules::SqlFunctions> functions;
  std::optional<store::Query> query;
};

}  // namespace stepdb::api
