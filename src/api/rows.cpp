#include "api/guard.hpp"
#include "api/open_query.hpp"
#include "stepdb/repository.hpp"

namespace stepdb {

struct Rows::State : api::OpenQuery {
  using OpenQuery::OpenQuery;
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
