#include "rules/shortcuts/walk.hpp"

#include <algorithm>

#include "rules/runtime/activation.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {

Walk::Stage::Stage(Program& program, const graph::Clause& written,
                   std::span<const graph::Term* const> inputs)
    : clause{.kind = written.kind, .is_misindexed = written.is_misindexed},
      value(program, *written.term, inputs),
      place(inputs.size()) {}

Walk::Walk(Program& program, const graph::Route& route,
           std::span<const graph::Term* const> constants)
    : runtime_(program.runtime()) {
  std::vector<const graph::Term*> inputs = {route.from};
  inputs.insert(inputs.end(), constants.begin(), constants.end());
  for (const graph::Clause& clause : route.clauses) {
    stages_.emplace_back(program, clause, inputs);
    if (clause.element != nullptr) inputs.push_back(clause.element);
  }
  to_.emplace(program, *route.to, inputs);
  input_count_ = inputs.size();
}

bool Walk::follow(const Value& from, std::vector<Node>& ends, Node tag,
                  std::span<const Value> constants) {
  const Slots inputs(runtime_, input_count_);
  inputs.values()[0] = from;
  std::ranges::copy(constants, inputs.values().begin() + 1);
  return follow_from(0, inputs.values(), ends, tag);
}

bool Walk::admits(const Value& from) {
  std::vector<Node> ends;
  if (!follow(from, ends)) fail("a search meets something other than a stored instance");
  return !ends.empty();
}

/// The recursion is as deep as the route has clauses.
bool Walk::follow_from(std::size_t stage, std::span<Value> inputs, std::vector<Node>& ends,
                       Node tag) {
  if (stage == stages_.size()) {
    const std::optional<Node> end = node_of((*to_)(inputs));
    if (end) ends.push_back(tag | *end);
    return end.has_value();
  }
  Stage& present = stages_[stage];
  const Value value = present.value(inputs);
  if (present.clause.is_condition()) {
    return !present.clause.admits(to_logical(value)) || follow_from(stage + 1, inputs, ends, tag);
  }

  if (!value.is_aggregate() || value.is(Kind::array)) return false;
  runtime_.meter.spend(value.size());
  Value& element = inputs[present.place];
  for (std::size_t place = 0; place < value.size(); ++place) {
    element = element_at(runtime_, value, place);
    if (!element.is(Kind::instance) || !follow_from(stage + 1, inputs, ends, tag)) return false;
  }
  if (!present.clause.is_misindexed || value.size() == 0) return true;
  element = {};
  return follow_from(stage + 1, inputs, ends, tag);
}

bool follow_all(std::deque<Walk>& walks, Node from, std::vector<Node>& ends,
                std::span<const Value> constants) {
  return std::ranges::all_of(
      walks, [&](Walk& walk) { return walk.follow(value_of(from), ends, 0, constants); });
}

}  // namespace stepdb::rules
