// Searches that keep what remains to be visited in a variable, and turn one WHILE loop until
// nothing does. The variable is a *queue*, which a cursor moves along, or a *level*, which each
// turn replaces.

#include <algorithm>
#include <map>

#include "graph/functions/analysis.hpp"
#include "graph/functions/summary.hpp"

namespace stepdb::graph {
namespace {

struct Worklist {
  const Analysis& analysis;
  bool hit = false;
  std::map<const Term*, const Term*> initial_values;  ///< By state.
  Clause loop;
  Actions turn;  ///< Without the clause of the loop.

  const Term* initial_value(const Term* state) const {
    const auto found = initial_values.find(state);
    return found != initial_values.end() ? unstored(found->second) : analysis.terms().opaque();
  }
};

/// What an action adds to a state; null if it does anything else.
const Term* growth_of(const Term* state, const Action& action) {
  if (action.state != state) return nullptr;
  const std::optional<std::vector<const Term*>> summands = summands_of(action.value);
  return summands && summands->size() == 2 && summands->front() == state ? summands->back()
                                                                         : nullptr;
}

bool is_increment_of(const Term* cursor, const Action& action) {
  if (action.state != cursor || !action.clauses.empty() ||
      !action.value->is(express::Operator::add)) {
    return false;
  }
  const std::vector<const Term*>& operands = action.value->operands;
  return (operands[0] == cursor && operands[1]->is_integer(1)) ||
         (operands[1] == cursor && operands[0]->is_integer(1));
}

/// If each turn moves the cursor on to the next place of the queue, the rest of the turn.
std::optional<std::span<const Action>> visit_of(const Worklist& work, const Term* cursor) {
  const Term* first = work.initial_value(cursor);
  const std::span<const Action> turn = work.turn;
  if (work.loop.term->is(express::Operator::less) && first->is_integer(0) &&
      is_increment_of(cursor, turn.front())) {
    return turn.subspan(1);
  }
  if (work.loop.term->is(express::Operator::less_equal) && first->is_integer(1) &&
      is_increment_of(cursor, turn.back())) {
    return turn.first(turn.size() - 1);
  }
  return std::nullopt;
}

/// The route by which an action adds instances to the queue that it does not have yet.
std::optional<Route> enqueued_by(const Analysis& analysis, const Action& action, const Term* queue,
                                 const Term* node) {
  const Term* added = growth_of(queue, action);
  if (added == nullptr) return std::nullopt;
  Clauses clauses = action.clauses;
  if (added->kind != Term::Kind::element) added = analysis.add_loop(clauses, added);
  if (clauses.empty() || aggregate_without(added, clauses.back()) != queue) return std::nullopt;
  clauses.pop_back();
  return analysis.route(node, clauses, added);
}

std::optional<Search> queue_search(const Worklist& work) {
  const Analysis& analysis = work.analysis;
  const std::vector<const Term*>& parameters = analysis.parameters();
  const std::vector<const Term*>& sides = work.loop.term->operands;
  if (parameters.size() != 2 || std::ranges::any_of(parameters, &Term::is_aggregate_variable) ||
      work.initial_values.size() != 2 || has_misindexed_loop(work.turn) || sides.size() != 2 ||
      !(sides[1]->is(express::Builtin::sizeof_) || sides[1]->is(express::Builtin::hiindex))) {
    return std::nullopt;
  }
  const Term* cursor = sides[0];
  const Term* queue = sides[1]->operands[0];
  const std::optional<std::span<const Action>> visit = visit_of(work, cursor);
  const std::optional<std::vector<const Term*>> first = summands_of(work.initial_value(queue));
  if (!visit || !queue->is_aggregate_variable() || !first || first->size() != 1)
    return std::nullopt;
  const std::size_t start = first->front() == parameters[0] ? 0 : 1;
  const auto test = std::ranges::find(*visit, Action::Kind::hit, &Action::kind);
  if (first->front() != parameters[start] || test == visit->end() || test->clauses.size() != 1) {
    return std::nullopt;
  }

  const Term* node = compared_with(parameters[1 - start], test->clauses[0]);
  if (node == nullptr || !node->is(express::ExpressionKind::index) ||
      node->operands != std::vector{queue, cursor}) {
    return std::nullopt;
  }
  GoalSearch search = {work.hit, start, 1 - start, {node, {}, node}, {}, true};
  for (const Action& action : *visit) {
    if (&action == &*test) continue;
    const std::optional<Route> onward = enqueued_by(analysis, action, queue, node);
    if (!onward) return std::nullopt;
    search.onward.push_back(*onward);
  }
  return search;
}

/// The actions that a turn takes for the members of its level, and the state in which they gather
/// the next level. The turn must begin with that state empty, and end by making it the level.
std::optional<std::pair<std::span<const Action>, const Term*>> sweep_of(const Worklist& work,
                                                                        const Term* level) {
  const auto empties = [](const Action& action) {
    return action.kind == Action::Kind::update && action.clauses.empty() &&
           unstored(action.value)->is_empty_aggregate();
  };
  std::span<const Action> turn = work.turn;
  const bool empties_first = empties(turn.front());
  if (turn.size() < 2 || (!empties_first && !empties(turn.back()))) return std::nullopt;
  const Term* next = (empties_first ? turn.front() : turn.back()).state;
  turn = empties_first ? turn.subspan(1) : turn.first(turn.size() - 1);

  const bool has_initial_value = work.initial_values.contains(next);
  const Action& last = turn.back();
  if (next == level || !next->is_aggregate_variable() ||
      ((has_initial_value || !empties_first) && !work.initial_value(next)->is_empty_aggregate()) ||
      work.initial_values.size() != (has_initial_value ? 2U : 1U) || last.state != level ||
      !last.clauses.empty() || unstored(last.value) != next) {
    return std::nullopt;
  }
  return std::pair(turn.first(turn.size() - 1), next);
}

std::optional<Search> level_search(const Worklist& work, const Term* level) {
  const Analysis& analysis = work.analysis;
  const Term* goal = analysis.parameters()[0];
  const auto sweep = sweep_of(work, level);
  if (analysis.parameters().size() != 1 || !level->is_aggregate_variable() || !sweep ||
      sweep->first.size() != 2) {
    return std::nullopt;
  }
  const auto [actions, next] = *sweep;
  const std::size_t test_place = actions[0].kind == Action::Kind::hit ? 0 : 1;
  const Action& test = actions[test_place];
  const Action& growth = actions[1 - test_place];
  const Clauses& clauses = growth.clauses;
  if (test.kind != Action::Kind::hit || clauses.empty() ||
      clauses[0].kind != Clause::Kind::for_each || clauses[0].term != level ||
      clauses[0].is_misindexed ||
      !std::ranges::equal(clauses, std::span(test.clauses).first(test.clauses.size() - 1))) {
    return std::nullopt;
  }

  // A misindexed loop has `?` for an element whether or not that would pass a QUERY's condition.
  if (has_misindexed_loop(work.turn) && std::ranges::any_of(clauses, &Clause::is_condition))
    return std::nullopt;

  // What is compared with the goal must give the next level as the goal gave the first.
  const Term* met = compared_with(goal, test.clauses.back());
  const Term* added = growth_of(next, growth);
  if (met == nullptr || added == nullptr ||
      analysis.terms().replace(added, met, goal) != work.initial_value(level)) {
    return std::nullopt;
  }
  const std::optional<Route> to_level = analysis.route(met, {}, added);
  const std::optional<Route> onward =
      analysis.route(clauses[0].element, std::span(clauses).subspan(1), met);
  if (!to_level || !onward) return std::nullopt;
  return LevelSearch{work.hit, *to_level, *onward};
}

}  // namespace

std::optional<Search> worklist_search(const Analysis& analysis, const Actions& actions, bool hit) {
  Worklist work = {analysis, hit};
  for (Action action : actions) {
    if (!action.clauses.empty() && action.clauses[0].kind == Clause::Kind::while_) {
      work.loop = action.clauses[0];
      action.clauses.erase(action.clauses.begin());
      if (action.kind == Action::Kind::hit && action.clauses.empty()) return std::nullopt;
      work.turn.push_back(std::move(action));
    } else if (action.kind != Action::Kind::update || !action.clauses.empty() ||
               !work.turn.empty() ||
               !work.initial_values.emplace(action.state, action.value).second) {
      return std::nullopt;
    }
  }
  if (work.turn.empty()) return std::nullopt;
  const Term* level = nonempty_aggregate(work.loop);
  return level != nullptr ? level_search(work, level) : queue_search(work);
}

}  // namespace stepdb::graph
