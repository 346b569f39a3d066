// Searches that give a set. A set keeps its elements in the order in which they were first added,
// so such a function is described by its *additions*, in order.

#include <algorithm>

#include "graph/functions/analysis.hpp"

namespace stepdb::graph {
namespace {

struct Addition {
  Clauses clauses;
  const Term* value = nullptr;          ///< An instance, or an aggregate whose elements are added.
  const express::Loop* loop = nullptr;  ///< As in Action.
};

struct Collection {
  const Term* state = nullptr;  ///< The variable that gathers the result, if it needs one.
  std::vector<Addition> additions;
  bool starts_empty = false;  ///< It begins as `[]`, and so takes no bounds from an argument.
};

/// A set remembers the bounds and the name of the type that it was gathered in, and HIBOUND and
/// TYPEOF can show them. A shortcut's result has neither.
bool is_plain_set(const express::Type& type) {
  return type.kind == express::TypeKind::set && type.lower.constant == 0 && !type.upper.constant &&
         (type.upper.expression == nullptr ||
          type.upper.expression->kind == express::ExpressionKind::indeterminate);
}

/// To add each element of an aggregate is to add the aggregate.
Addition folded(Addition addition) {
  if (addition.clauses.empty() || addition.clauses.back().element != addition.value)
    return addition;
  const Term* aggregate = addition.clauses.back().term;
  if (!aggregate->is_aggregate_variable() && !aggregate->is(express::Builtin::usedin) &&
      !aggregate->is(express::ExpressionKind::call)) {
    return addition;
  }
  addition.clauses.pop_back();
  return {addition.clauses, aggregate, nullptr};
}

bool is_gathered_plainly(const express::Algorithm& function) {
  return is_plain_set(*function.result) &&
         std::ranges::all_of(function.locals, [](const express::Variable* local) {
           return local->type->kind != express::TypeKind::set || is_plain_set(*local->type);
         });
}

bool starts_empty(const Term* sum) {
  for (sum = unstored(sum); sum->is(express::Operator::add);) sum = unstored(sum->operands[0]);
  return sum->is_empty_aggregate();
}

std::optional<Collection> collection_of(const Analysis& analysis, const Actions& actions) {
  Collection collection = {actions.front().state};
  const Term* state = collection.state;
  if (state != nullptr && !is_plain_set(*state->variable->type)) return std::nullopt;
  for (const Action& action : actions) {
    if (action.state != nullptr && action.state != state) return std::nullopt;
    // A call that is given the set and whose result replaces it. Only an ancestor search may have
    // one, and that gives back all that it was given.
    if (const Term* call = unstored(action.value);
        action.state != nullptr && call->is_call_of(analysis.function())) {
      if (std::ranges::find(call->operands, state) == call->operands.end()) return std::nullopt;
      collection.additions.push_back({action.clauses, call, action.loop});
      continue;
    }
    std::optional<std::vector<const Term*>> summands = summands_of(action.value);
    if (!summands) return std::nullopt;
    const bool is_first = &action == &actions.front();
    if (!is_first && !summands->empty() && summands->front() == state) {
      summands->erase(summands->begin());
    } else if (action.clauses.empty() && collection.additions.empty()) {
      collection.starts_empty = starts_empty(action.value);
    } else {
      return std::nullopt;
    }
    for (const Term* summand : *summands)
      collection.additions.push_back(folded({action.clauses, summand, action.loop}));
  }
  return collection;
}

/// Tries to read one of two parameters as the item, and the other as the visited set.
std::optional<Search> ancestor_search(const Analysis& analysis, const Collection& collection,
                                      std::size_t item_place) {
  const Term* item = analysis.parameters()[item_place];
  const Term* visited = analysis.parameters()[1 - item_place];
  const Addition& descent = collection.additions.back();
  if (item->is_aggregate_variable() || !visited->is_aggregate_variable() ||
      descent.clauses.empty() || !descent.value->is_call_of(analysis.function())) {
    return std::nullopt;
  }
  const std::optional<Route> parents =
      analysis.parent_test(item, std::span(descent.clauses).first(descent.clauses.size() - 1));
  if (!parents || descent.value->operands[item_place] != parents->from) return std::nullopt;

  // It adds something for the item itself, then perhaps each parent, then what that parent gives.
  std::vector<const Term*> own;
  bool adds_parents = false;
  for (const Addition& addition :
       std::span(collection.additions).first(collection.additions.size() - 1)) {
    if (addition.clauses.empty() && !adds_parents) {
      own.push_back(addition.value);
    } else if (addition.clauses == descent.clauses && addition.value == parents->from &&
               addition.loop == descent.loop) {
      adds_parents = true;
    } else {
      return std::nullopt;
    }
  }

  // A parent must be skipped just if it is in what is passed on as visited. That is either the
  // result so far, or the path to the item. Both meet the ancestors first in the same order.
  const Term* skipped = aggregate_without(parents->from, descent.clauses.back());
  const Term* passed = descent.value->operands[1 - item_place];
  if (skipped == nullptr || unstored(skipped) != unstored(passed)) return std::nullopt;
  const std::vector<const Term*> path = {visited, item};
  const bool is_sound =
      passed == collection.state
          ? own == path && !adds_parents
          : summands_of(passed) == path &&
                (own.empty() ? adds_parents : own == path || own == std::vector{item});
  if (!is_sound) return std::nullopt;
  return AncestorSearch{item_place, 1 - item_place, *parents, !own.empty()};
}

std::optional<Search> holder_search(const Analysis& analysis, const Collection& collection) {
  const Term* item = analysis.parameters()[0];
  const Addition& last = collection.additions.back();
  if (last.clauses.size() != 1 || last.clauses[0].kind != Clause::Kind::for_each)
    return std::nullopt;
  const Term* call = last.clauses[0].term;
  const std::optional<Search> called = analysis.search_called_by(call);
  const auto* ancestors = called ? std::get_if<AncestorSearch>(&*called) : nullptr;
  const std::optional<std::string_view> role =
      role_of_users(analysis.unconverted(last.value), last.clauses[0].element);
  if (ancestors == nullptr || !role || call->operands[ancestors->item] != item ||
      !unstored(call->operands[ancestors->visited])->is_empty_aggregate()) {
    return std::nullopt;
  }

  // Before those of the ancestors come the item's own holders, and nothing else.
  const auto earlier = std::span(collection.additions).first(collection.additions.size() - 1);
  const bool are_own = std::ranges::all_of(earlier, [&](const Addition& addition) {
    return addition.clauses.empty() &&
           role_of_users(analysis.unconverted(addition.value), item) == role;
  });
  if (!are_own || (earlier.empty() && !ancestors->includes_item)) return std::nullopt;
  return HolderSearch{ancestors->parent_test, *role};
}

}  // namespace

std::optional<Search> collecting_search(const Analysis& analysis, const Actions& actions) {
  const std::vector<const Term*>& parameters = analysis.parameters();
  if (parameters.size() > 2 || !is_gathered_plainly(analysis.function()) ||
      has_misindexed_loop(actions)) {
    return std::nullopt;
  }
  const std::optional<Collection> collection = collection_of(analysis, actions);
  if (!collection || collection->additions.empty()) return std::nullopt;
  if (parameters.size() == 2) {
    return ancestor_search(analysis, *collection, parameters[0]->is_aggregate_variable() ? 1 : 0);
  }
  if (!parameters[0]->is_aggregate_variable()) return holder_search(analysis, *collection);

  const Addition& only = collection->additions.front();
  const bool is_conversion = collection->additions.size() == 1 && only.clauses.empty() &&
                             only.value == parameters[0] && collection->starts_empty;
  return is_conversion ? std::optional<Search>(SetConversion()) : std::nullopt;
}

}  // namespace stepdb::graph
