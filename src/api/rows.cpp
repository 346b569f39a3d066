#include "api/connection_pool.hpp"
#include "api/guard.hpp"
#include "rules/sql_functions.hpp"
#include "stepdb/repository.hpp"
#include "store/views/confine.hpp"
#include "store/views/query.hpp"

namespace stepdb {

struct Rows::State {
  State(const std::shared_ptr<api::ConnectionPool>& pool, const std::string& sql,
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
  api::Lease lease;
  std::optional<store::Confinement> confinement;
  std::optional<rules::SqlFunctions> functions;
  std::optional<store::Query> query;
};

Rows Repository::select(const std::string& sql, const std::string& model,
                        const Monitor& monitor) const {
  return api::guarded(
      monitor, [&] { return Rows(std::make_unique<Rows::State>(pool_, sql, model, monitor)); });
}

Rows::Rows(std::unique_ptr<State> state) : state_(std::move(state)) {
  if (state_->query) columns_ = state_->query->columns();
}

Rows::Rows(Rows&&) noexcept = default;
Rows& Rows::operator=(Rows&&) noexcept = default;
Rows::~Rows() = default;

bool Rows::next(std::vector<QueryValue>& row) {
  // The lock goes after the last row, and after a failure.
  std::unique_ptr<State> state = std::move(state_);
  if (!state) return false;
  if (!api::guarded(state->monitor, [&] { return state->query && state->query->next(row); }))
    return false;
  state_ = std::move(state);
  return true;
}

}  // namespace stepdb
