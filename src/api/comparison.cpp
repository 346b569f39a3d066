#include "stepdb/comparison.hpp"

#include <cmath>

#include "api/model_state.hpp"
#include "api/values.hpp"
#include "diff/both.hpp"
#include "diff/diff.hpp"
#include "diff/pmi_changes.hpp"
#include "stepdb/model.hpp"

namespace stepdb {

struct Comparison::State {
  struct Side {
    std::unique_ptr<mapping::Population> population;
    std::int64_t first_id = 0;

    api::StoredValues values() const { return {population->schema(), first_id}; }
  };

  Side before;
  Side after;
  /// They point into the populations, and become public values only when they are asked for.
  diff::Differences differences;
  double tolerance = 0;
};

Comparison Model::compare(const Model& newer, double tolerance, const Monitor& monitor) const {
  return api::guarded(monitor, [&] {
    if (!std::isfinite(tolerance) || tolerance < 0) {
      throw Error(Failure::usage, codes::usage, "a tolerance is a number that is not negative");
    }
    const auto load = [](const api::ModelState& state, const Monitor& watching) {
      api::Lease lease(state.pool, store::Access::read, watching);
      const StoredModel model = lease.connection().model_as_it_is(state.stored);
      return Comparison::State::Side{
          std::make_unique<mapping::Population>(store::load_population(
              lease.connection(), model, express::Depth::declarations, api::progress_of(watching))),
          model.first_id};
    };
    const auto state = std::make_shared<Comparison::State>();
    diff::do_both([&] { state->before = load(*state_, monitor); },
                  [&] { state->after = load(*newer.state_, {.stop = monitor.stop}); });
    state->differences = diff::compare_models(*state->before.population, *state->after.population,
                                              tolerance, api::progress_of(monitor));
    state->tolerance = tolerance;
    return Comparison(state);
  });
}

std::size_t Comparison::size() const {
  return state_->differences.list.size();
}

Change Comparison::at(std::size_t place) const {
  if (place >= size())
    throw Error(Failure::usage, codes::usage, "the comparison has no change at that place");
  const diff::Difference& found = state_->differences.list[place];
  const api::StoredValues before = state_->before.values();
  const api::StoredValues after = state_->after.values();
  Change change{found.kind, found.type_name()};
  if (found.before != nullptr) change.before = found.before->number;
  if (found.after != nullptr) change.after = found.after->number;
  if (found.after == nullptr && found.before != nullptr)
    change.values = before(part21::Value::of_list(found.before->values()));
  if (found.before == nullptr && found.after != nullptr)
    change.values = after(part21::Value::of_list(found.after->values()));
  for (const diff::AttributeDifference& attribute : found.attributes) {
    const express::Type* member =
        attribute.type ? express::underlying(*attribute.type).element : nullptr;
    AttributeChange& changed = change.attributes.emplace_back(
        AttributeChange{.name = attribute.name,
                        .before = before(attribute.before, attribute.type),
                        .after = after(attribute.after, attribute.type),
                        .is_unordered = attribute.is_unordered});
    for (const part21::Value& lost : attribute.lost) changed.lost.push_back(before(lost, member));
    for (const part21::Value& gained : attribute.gained)
      changed.gained.push_back(after(gained, member));
  }
  return change;
}

std::map<std::string, ChangeCounts> Comparison::sums_by_type() const {
  return diff::sum_by_entity(state_->differences.list);
}

std::vector<PmiChange> Comparison::pmi_changes() const {
  return api::guarded({}, [&] {
    return diff::compare_pmi(*state_->before.population, *state_->after.population,
                             state_->differences, state_->tolerance);
  });
}

}  // namespace stepdb
