// Searches that call themselves and give a truth value. Each action is a hit. It is either a
// *descent*, which hits because the function's own call did, or the search's one *test*.

#include <algorithm>

#include "graph/functions/analysis.hpp"
#include "graph/functions/summary.hpp"

namespace stepdb::graph {
namespace {

struct Descent {
  Clauses clauses;
  std::vector<const Term*> arguments;
};

struct Recursion {
  const Analysis& analysis;
  bool hit = false;
  Clauses test;
  std::vector<Descent> descents;

  const Term* parameter(std::size_t place) const { return analysis.parameters()[place]; }

  bool is_constant(std::size_t place) const {
    return std::ranges::all_of(
        descents, [&](const Descent& each) { return each.arguments[place] == parameter(place); });
  }
};

/// Of a function with two parameters that are single values, the place of the one that changes.
std::optional<std::size_t> moving_place(const Recursion& recursion) {
  const std::vector<const Term*>& parameters = recursion.analysis.parameters();
  if (parameters.size() != 2 || std::ranges::any_of(parameters, &Term::is_aggregate_variable) ||
      recursion.is_constant(0) == recursion.is_constant(1)) {
    return std::nullopt;
  }
  return recursion.is_constant(0) ? 1 : 0;
}

std::optional<Search> recursive_goal_search(const Recursion& recursion, std::size_t start) {
  const Analysis& analysis = recursion.analysis;
  const Term* node = recursion.parameter(start);
  if (compared_with(recursion.parameter(1 - start), recursion.test.back()) != node) {
    return std::nullopt;
  }
  const std::optional<Route> test =
      analysis.route(node, std::span(recursion.test).first(recursion.test.size() - 1), node);
  if (!test) return std::nullopt;
  GoalSearch search = {recursion.hit, start, 1 - start, *test};
  for (const Descent& descent : recursion.descents) {
    const std::optional<Route> onward =
        analysis.route(node, descent.clauses, descent.arguments[start]);
    if (!onward) return std::nullopt;
    search.onward.push_back(*onward);
  }
  return search;
}

std::optional<Search> holder_test(const Recursion& recursion, std::size_t item) {
  const Analysis& analysis = recursion.analysis;
  const Clause& test = recursion.test.back();
  if (!recursion.hit || recursion.test.size() != 1 || recursion.descents.size() != 1 ||
      test.admits(express::Logical::unknown)) {
    return std::nullopt;
  }
  const Descent& descent = recursion.descents[0];
  const std::optional<Route> parents =
      analysis.parent_test(recursion.parameter(item), descent.clauses);
  const Term* tested = nonempty_aggregate(test);
  if (!parents || descent.arguments[item] != parents->from || tested == nullptr)
    return std::nullopt;

  const Term* common = unstored(tested);
  if (!common->is(express::Operator::multiply)) return std::nullopt;
  for (const std::size_t side : {0, 1}) {
    const std::optional<std::string_view> role =
        role_of_users(analysis.unconverted(common->operands[side]), recursion.parameter(item));
    const std::optional<Route> members =
        analysis.route(recursion.parameter(1 - item), {}, unstored(common->operands[1 - side]));
    if (role && members) return HolderTest{item, *parents, *role, *members};
  }
  return std::nullopt;
}

/// The end of a test that asks whether a key is on the trail.
struct TrailTest {
  const Term* key = nullptr;
  Clauses clauses;  ///< Those that come before.
  /// It compares the key with each element, and so never evaluates it if the trail is empty.
  bool is_loop = false;
};

std::optional<TrailTest> trail_test(const Analysis& analysis, Clauses clauses, const Term* trail) {
  const Clause last = clauses.back();
  clauses.pop_back();
  if (last.kind == Clause::Kind::is_true && last.term->is(express::Operator::in) &&
      analysis.unconverted(last.term->operands[1]) == trail) {
    return TrailTest{last.term->operands[0], clauses, false};
  }
  if (clauses.empty() || clauses.back().kind != Clause::Kind::for_each ||
      clauses.back().term != trail) {
    return std::nullopt;
  }
  const Term* key = compared_with(clauses.back().element, last);
  clauses.pop_back();
  return key != nullptr ? std::optional(TrailTest{key, clauses, true}) : std::nullopt;
}

/// Whether an argument is the trail and the key, and nothing else.
bool adds_key(const Term* argument, const Term* trail, const Term* key) {
  std::optional<std::vector<const Term*>> summands = summands_of(argument);
  if (!summands || summands->size() != 2 || std::erase(*summands, trail) != 1) return false;
  const Term* added = summands->front();
  return added == key ||
         (added->is(express::ExpressionKind::aggregate) && added->operands == std::vector{key});
}

/// Tries to read the two parameters that change as a position and a trail.
class TrailReading {
 public:
  TrailReading(const Recursion& recursion, std::size_t position, std::size_t trail)
      : recursion_(recursion),
        analysis_(recursion.analysis),
        search_{recursion.hit, position, trail},
        positions_(recursion.parameter(position)),
        trail_(recursion.parameter(trail)) {}

  std::optional<Search> search() {
    for (std::size_t place = 0; place < analysis_.parameters().size(); ++place) {
      if (place == search_.position || place == search_.trail) continue;
      search_.constants.push_back(recursion_.parameter(place));
    }
    const std::optional<TrailTest> test = trail_test(analysis_, recursion_.test, trail_);
    const std::optional<Route> to_key =
        test ? from_position(test->clauses, test->key) : std::nullopt;
    if (!to_key) return std::nullopt;
    search_.to_key = *to_key;
    for (const Descent& descent : recursion_.descents) {
      if (!add(descent, *test)) return std::nullopt;
    }
    const auto evaluates_key = [&](const Route& route) {
      return route.clauses.empty() || route.clauses[0].term->always_evaluates(test->key);
    };
    if (search_.from_key.empty() ||
        (test->is_loop && std::ranges::none_of(search_.from_key, evaluates_key))) {
      return std::nullopt;
    }
    return search_;
  }

 private:
  /// Where the parameter is an aggregate, everything must happen in a loop through it.
  std::optional<Route> from_position(std::span<const Clause> clauses, const Term* to) const {
    if (!positions_->is_aggregate_variable()) {
      return analysis_.route(positions_, clauses, to, search_.constants);
    }
    if (clauses.empty() || clauses[0].kind != Clause::Kind::for_each ||
        clauses[0].term != positions_) {
      return std::nullopt;
    }
    return analysis_.route(clauses[0].element, clauses.subspan(1), to, search_.constants);
  }

  bool add(const Descent& descent, const TrailTest& test) {
    Clauses clauses = descent.clauses;
    const Term* next = descent.arguments[search_.position];
    if (positions_->is_aggregate_variable()) next = analysis_.add_loop(clauses, next);

    const Term* trail = descent.arguments[search_.trail];
    if (unstored(trail) == trail_) {
      const std::optional<Route> route = from_position(clauses, next);
      if (route) search_.unchecked.push_back(*route);
      return route.has_value();
    }
    // The key must have passed the test, and be all that the way on depends on.
    if (!adds_key(trail, trail_, test.key) ||
        std::ranges::mismatch(test.clauses, descent.clauses).in1 != test.clauses.end()) {
      return false;
    }
    const std::optional<Route> route = analysis_.route(
        test.key, std::span(clauses).subspan(test.clauses.size()), next, search_.constants);
    if (route) search_.from_key.push_back(*route);
    return route.has_value();
  }

  const Recursion& recursion_;
  const Analysis& analysis_;
  TrailSearch search_;
  const Term* positions_;
  const Term* trail_;
};

}  // namespace

std::optional<Search> recursive_search(const Analysis& analysis, const Actions& actions, bool hit) {
  // The test must come first. After a descent, it would come too late to end a cycle.
  if (actions.size() < 2 || actions[0].clauses.empty() || has_misindexed_loop(actions)) {
    return std::nullopt;
  }
  Recursion recursion = {analysis, hit, actions[0].clauses};
  for (const Action& action : std::span(actions).subspan(1)) {
    if (action.clauses.empty()) return std::nullopt;
    const Clause& last = action.clauses.back();
    if (!last.is_condition() || !last.term->is_call_of(analysis.function()) ||
        last.affirms() != hit) {
      return std::nullopt;
    }
    recursion.descents.push_back(
        {{action.clauses.begin(), action.clauses.end() - 1}, last.term->operands});
  }

  if (const std::optional<std::size_t> moving = moving_place(recursion)) {
    const std::optional<Search> search = recursive_goal_search(recursion, *moving);
    return search ? search : holder_test(recursion, *moving);
  }
  std::vector<std::size_t> changing;
  for (std::size_t place = 0; place < analysis.parameters().size(); ++place) {
    if (!recursion.is_constant(place)) changing.push_back(place);
  }
  if (changing.size() != 2) return std::nullopt;
  for (const std::size_t trail : {0, 1}) {
    if (!recursion.parameter(changing[trail])->is_aggregate_variable()) continue;
    std::optional<Search> search =
        TrailReading(recursion, changing[1 - trail], changing[trail]).search();
    if (search) return search;
  }
  return std::nullopt;
}

}  // namespace stepdb::graph
