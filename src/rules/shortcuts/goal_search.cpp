// A graph::GoalSearch that is started from each link of a long chain takes quadratic time. It has a
// hit just if its start reaches its goal, and the goal passes its test.

#include <algorithm>

#include "rules/runtime/activation.hpp"
#include "rules/shortcuts/makers.hpp"
#include "rules/shortcuts/walk.hpp"

namespace stepdb::rules {
namespace {

/// Whether each instance has at most one successor.
bool follows_chain(const graph::GoalSearch& search) {
  return search.onward.size() == 1 &&
         std::ranges::all_of(search.onward[0].clauses, &graph::Clause::is_condition);
}

/// The entity whose instances the graph begins with. A rule that guards against cycles starts one
/// step beyond its goal, so the goal's entity will do, and it is often far rarer.
const express::Entity* seed_entity(const Recognized& found, const graph::GoalSearch& search) {
  const express::Entity* start = found.entity_of(search.start);
  const express::Entity* goal = found.entity_of(search.goal);
  return start == nullptr || (goal != nullptr && goal->is_a(*start)) ? goal : start;
}

class GoalShortcut final : public Shortcut {
 public:
  GoalShortcut(const Recognized& found, const graph::GoalSearch& search)
      : runtime_(found.program.runtime()),
        entity_(*seed_entity(found, search)),
        hit_(search.hit),
        start_(search.start),
        goal_(search.goal),
        remembers_(search.remembers),
        follows_chain_(follows_chain(search)) {
    if (!search.test.clauses.empty()) test_.emplace(found.program, search.test);
    for (const graph::Route& route : search.onward) onward_.emplace_back(found.program, route);
  }

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value& start = arguments[start_];
    const Value& goal = arguments[goal_];
    if (!start.is(Kind::instance) || !goal.is(Kind::instance)) return std::nullopt;
    SearchGraph* graph = graph_.get([&] { return make_graph(); });
    if (graph == nullptr) return std::nullopt;
    const SearchGraph::Outlook outlook = graph->outlook(start.instance());
    if (outlook.is_irregular) return std::nullopt;

    const bool is_reached = graph->reaches(start.instance(), goal.instance());
    if (is_reached && outlook.is_doubtful) return std::nullopt;
    const bool has_hit = is_reached && (!test_ || test_->admits(goal));
    if (outlook.has_cycle && !remembers_) {
      if (!has_hit) Activation::fail_endless(runtime_);
      // Where the way forks, the text may take the cycle first.
      if (!follows_chain_) return std::nullopt;
    }
    runtime_.meter.doubt_if(outlook.is_doubtful);
    return Value::of_logical(logical_of(has_hit == hit_));
  }

 private:
  SearchGraph make_graph() {
    return {runtime_, runtime_.context.extent(entity_),
            [&](Node node, std::vector<Node>& successors) {
              if (test_) test_->admits(value_of(node));  // For its doubt, and in case it fails.
              return follow_all(onward_, node, successors);
            }};
  }

  Runtime& runtime_;
  const express::Entity& entity_;
  bool hit_;
  std::size_t start_;
  std::size_t goal_;
  bool remembers_;
  bool follows_chain_;
  std::optional<Walk> test_;
  std::deque<Walk> onward_;
  LazySearchGraph graph_;
};

}  // namespace

std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::GoalSearch& search) {
  return seed_entity(found, search) != nullptr ? std::make_unique<GoalShortcut>(found, search)
                                               : nullptr;
}

}  // namespace stepdb::rules
