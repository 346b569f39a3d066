#include "graph/functions/analysis.hpp"

#include <algorithm>
#include <utility>

#include "express/syntax_walk.hpp"
#include "graph/functions/summary.hpp"

namespace stepdb::graph {
namespace {

using express::Builtin;
using express::ExpressionKind;
using express::Operator;
using express::TypeKind;

/// A search for holders calls one for ancestors, which calls a conversion.
constexpr std::size_t max_call_depth = 3;

/// Whether a type is a single value, or a LIST, SET or BAG of such. With aggregates of aggregates
/// `+` has another meaning, and an ARRAY has other indexes.
bool is_flat(const express::Type* declared) {
  if (declared == nullptr) return false;
  const express::Type& type = express::underlying(*declared);
  if (!express::is_aggregate(type.kind)) return true;
  return (type.kind == TypeKind::list || type.kind == TypeKind::set ||
          type.kind == TypeKind::bag) &&
         !express::is_aggregate(express::underlying(*type.element).kind);
}

/// Whether statements have a recursive call or a WHILE. Most functions that give a truth value have
/// neither, and this is much quicker than a summary.
bool can_go_on(express::Block block, const express::Algorithm& function) {
  const auto is_recursion = [&](const express::Expression& part) {
    return part.kind == ExpressionKind::call && part.algorithm == &function;
  };
  return has_statement(block, [&](const express::Statement& statement) {
    return (statement.loop != nullptr && statement.loop->while_ != nullptr) ||
           (statement.value != nullptr && has_part(*statement.value, is_recursion));
  });
}

bool is_set(const Term* term) {
  if (term->kind == Term::Kind::stored)
    return term->number == static_cast<std::size_t>(TypeKind::set);
  return term->is_aggregate_variable() && term->variable->type->kind == TypeKind::set;
}

bool is_instance_term(const Term* term) {
  return term->kind == Term::Kind::element ||
         (term->kind == Term::Kind::parameter && !term->is_aggregate_variable());
}

}  // namespace

std::optional<Search> search_in(const express::Algorithm& function, Terms& terms) {
  return Analysis(function, terms).search();
}

Analysis::Analysis(const express::Algorithm& function, Terms& terms, std::size_t depth)
    : function_(function), terms_(terms), depth_(depth) {}

std::optional<Search> Analysis::search() {
  const auto has_flat_type = [](const express::Variable* each) { return is_flat(each->type); };
  if (function_.kind != express::AlgorithmKind::function || function_.parent != nullptr ||
      function_.parameters.empty() || !is_flat(function_.result) ||
      !std::ranges::all_of(function_.parameters, has_flat_type) ||
      !std::ranges::all_of(function_.locals, has_flat_type)) {
    return std::nullopt;
  }
  for (const express::Variable* parameter : function_.parameters) {
    parameters_.push_back(terms_.of(Term::Kind::parameter, parameter));
  }

  const TypeKind result = express::underlying(*function_.result).kind;
  if (result == TypeKind::set) {
    const std::optional<Actions> actions = normal_actions(std::nullopt);
    return actions ? collecting_search(*this, *actions) : std::nullopt;
  }
  if ((result != TypeKind::boolean && result != TypeKind::logical) ||
      !can_go_on(function_.body, function_))
    return std::nullopt;
  const std::optional<Search> found = truth_search(false);
  return found ? found : truth_search(true);
}

std::optional<Search> Analysis::truth_search(bool hit) {
  const std::optional<Actions> actions = normal_actions(hit);
  if (!actions) return std::nullopt;
  const bool has_state = std::ranges::any_of(
      *actions, [](const Action& action) { return action.kind == Action::Kind::update; });
  return has_state ? worklist_search(*this, *actions, hit) : recursive_search(*this, *actions, hit);
}

std::optional<Actions> Analysis::normal_actions(std::optional<bool> hit) {
  std::optional<Actions> actions = summarize(function_, hit, terms_);
  if (!actions) return std::nullopt;
  for (Action& action : *actions) normalize(action);
  return actions;
}

void Analysis::normalize(Action& action) const {
  Clauses written = std::exchange(action.clauses, {});
  Clauses& clauses = action.clauses;
  for (const Clause& clause : written) {
    if (clause.kind != Clause::Kind::for_each) {
      clauses.push_back(clause);
      continue;
    }
    // A loop needs no test that it has something to go through.
    const Term* tested = !clauses.empty() && clauses.back().is_condition()
                             ? nonempty_aggregate(clauses.back())
                             : nullptr;
    if (tested == clause.term) clauses.pop_back();

    const std::size_t first = clauses.size();
    const Term* element = add_loop(clauses, clause.term);
    clauses[first].is_misindexed = clause.is_misindexed;
    for (Clause& other : written) other.term = terms_.replace(other.term, clause.element, element);
    if (action.value != nullptr)
      action.value = terms_.replace(action.value, clause.element, element);
  }

  // To hit if a QUERY selects something is to hit for whatever it selects.
  while (action.kind == Action::Kind::hit && !clauses.empty() && clauses.back().is_condition()) {
    const Term* tested = nonempty_aggregate(clauses.back());
    if (tested == nullptr || !unconverted(tested)->is(ExpressionKind::query)) break;
    clauses.pop_back();
    add_loop(clauses, tested);
  }
}

std::optional<Search> Analysis::search_called_by(const Term* call) const {
  if (!call->is(ExpressionKind::call) || call->is_call_of(function_) || depth_ == max_call_depth) {
    return std::nullopt;
  }
  return Analysis(*call->syntax->algorithm, terms_, depth_ + 1).search();
}

const Term* Analysis::unconverted(const Term* aggregate) const {
  for (;; aggregate = aggregate->operands[0]) {
    aggregate = unstored(aggregate);
    if (!aggregate->is(ExpressionKind::call) || aggregate->operands.size() != 1 ||
        depth_ == max_call_depth) {
      return aggregate;
    }
    // At the greatest depth, the callee's own calls are not followed: a conversion needs none.
    const express::Algorithm& callee = *aggregate->syntax->algorithm;
    const std::optional<Search> search = Analysis(callee, terms_, max_call_depth).search();
    if (!search || !std::holds_alternative<SetConversion>(*search)) return aggregate;
  }
}

const Term* Analysis::add_loop(Clauses& clauses, const Term* aggregate) const {
  const auto number = std::ranges::count(clauses, Clause::Kind::for_each, &Clause::kind);
  const Term* element =
      terms_.make({.kind = Term::Kind::element, .number = static_cast<std::size_t>(number)});
  add_elements(clauses, aggregate, element);
  return element;
}

void Analysis::add_elements(Clauses& clauses, const Term* aggregate, const Term* element) const {
  const auto add_filtered = [&](const Term* query, Clause::Kind kind) {
    add_elements(clauses, query->operands[0], element);
    const Term* bound = terms_.of(Term::Kind::bound, query->syntax->variable);
    clauses.push_back(condition_clause(kind, terms_.replace(query->operands[1], bound, element)));
  };
  aggregate = unconverted(aggregate);
  if (aggregate->is(ExpressionKind::query)) return add_filtered(aggregate, Clause::Kind::is_true);

  // A set without a selection from it is the opposite selection.
  if (aggregate->is(Operator::subtract) && is_set(aggregate->operands[0])) {
    const Term* removed = unconverted(aggregate->operands[1]);
    if (removed->is(ExpressionKind::query) && removed->operands[0] == aggregate->operands[0]) {
      return add_filtered(removed, Clause::Kind::is_not_true);
    }
  }
  clauses.push_back({Clause::Kind::for_each, aggregate, element});
}

std::optional<Route> Analysis::route(const Term* from, std::span<const Clause> clauses,
                                     const Term* to, std::span<const Term* const> constants) const {
  std::vector<const Term*> inputs(constants.begin(), constants.end());
  inputs.push_back(from);
  for (const Clause& clause : clauses) {
    if (clause.kind == Clause::Kind::while_ || !clause.term->is_function_of(inputs, function_)) {
      return std::nullopt;
    }
    if (clause.element != nullptr) inputs.push_back(clause.element);
  }
  if (!to->is_function_of(inputs, function_)) return std::nullopt;
  return Route{from, {clauses.begin(), clauses.end()}, to};
}

std::optional<Route> Analysis::parent_test(const Term* item,
                                           std::span<const Clause> clauses) const {
  if (clauses.empty() || clauses[0].kind != Clause::Kind::for_each ||
      role_of_users(clauses[0].term, item) != "") {
    return std::nullopt;
  }
  const Term* user = clauses[0].element;
  const bool tests_type = std::ranges::all_of(clauses.subspan(1), [&](const Clause& clause) {
    return clause.is_condition() && clause.term->reads_only_type_of(user);
  });
  return tests_type ? route(user, clauses.subspan(1), user) : std::nullopt;
}

const Term* unstored(const Term* term) {
  while (term->kind == Term::Kind::stored) term = term->operands[0];
  return term;
}

std::optional<std::vector<const Term*>> summands_of(const Term* sum) {
  std::vector<const Term*> summands;  // From the right.
  const auto add = [&](const Term* summand) {
    if (summand->is(ExpressionKind::aggregate) &&
        std::ranges::all_of(summand->operands, is_instance_term)) {
      summands.insert(summands.end(), summand->operands.rbegin(), summand->operands.rend());
    } else {
      summands.push_back(summand);
    }
  };
  for (sum = unstored(sum); sum->is(Operator::add); sum = unstored(sum->operands[0])) {
    add(unstored(sum->operands[1]));
  }
  if (!sum->is(ExpressionKind::aggregate) && !sum->is(Builtin::usedin) &&
      !sum->is_aggregate_variable())
    return std::nullopt;
  add(sum);
  std::ranges::reverse(summands);
  return summands;
}

const Term* compared_with(const Term* known, const Clause& clause) {
  const Term& test = *clause.term;
  const bool wants_same = (clause.kind == Clause::Kind::is_true && test.is(Operator::same)) ||
                          (clause.kind == Clause::Kind::is_false && test.is(Operator::not_same));
  if (!wants_same) return nullptr;
  if (test.operands[0] == known) return test.operands[1];
  return test.operands[1] == known ? test.operands[0] : nullptr;
}

const Term* aggregate_without(const Term* instance, const Clause& clause) {
  const bool is_absent = clause.is_condition() && !clause.affirms() &&
                         clause.term->is(Operator::in) && clause.term->operands[0] == instance;
  return is_absent ? clause.term->operands[1] : nullptr;
}

std::optional<std::string_view> role_of_users(const Term* users, const Term* used) {
  if (!users->is(Builtin::usedin) || users->operands[0] != used ||
      !users->operands[1]->is(ExpressionKind::string)) {
    return std::nullopt;
  }
  return users->operands[1]->syntax->text;
}

bool has_misindexed_loop(const Actions& actions) {
  return std::ranges::any_of(actions, [](const Action& action) {
    return std::ranges::any_of(action.clauses, &Clause::is_misindexed);
  });
}

}  // namespace stepdb::graph
