#pragma once

#include <optional>
#include <vector>

#include "graph/functions/search.hpp"

// What the files that recognize each kind of search have in common.

namespace stepdb::graph {

/// One function under analysis.
class Analysis {
 public:
  /// `depth` counts the functions whose analysis waits for this one.
  Analysis(const express::Algorithm& function, Terms& terms, std::size_t depth = 0);

  std::optional<Search> search();

  const express::Algorithm& function() const { return function_; }
  Terms& terms() const { return terms_; }
  const std::vector<const Term*>& parameters() const { return parameters_; }

  /// What another function does that a term calls. Nothing for any other term.
  std::optional<Search> search_called_by(const Term* call) const;

  /// An aggregate without the conversions around it, which at most drop repeated elements.
  const Term* unconverted(const Term* aggregate) const;

  /// Appends the clauses that go through an aggregate, and returns the element. Elements are
  /// numbered from the outside in, so that equal loops have equal clauses.
  const Term* add_loop(Clauses& clauses, const Term* aggregate) const;

  /// Nothing if a term depends on more than a Route allows.
  std::optional<Route> route(const Term* from, std::span<const Clause> clauses, const Term* to,
                             std::span<const Term* const> constants = {}) const;

  /// If the clauses go through all the users of `item`, and then test only their types: that test.
  std::optional<Route> parent_test(const Term* item, std::span<const Clause> clauses) const;

 private:
  std::optional<Search> truth_search(bool hit);
  std::optional<Actions> normal_actions(std::optional<bool> hit);
  void normalize(Action& action) const;
  void add_elements(Clauses& clauses, const Term* aggregate, const Term* element) const;

  const express::Algorithm& function_;
  Terms& terms_;
  std::size_t depth_;
  std::vector<const Term*> parameters_;
};

/// A term without the conversions of the variables that it passed through.
const Term* unstored(const Term* term);

/// The operands of `a + b + c`, in order, where `a` is known to be an aggregate. `[x]` counts as
/// `x` where that is an instance, and `[]` as nothing. Nothing for any other term.
std::optional<std::vector<const Term*>> summands_of(const Term* sum);

/// If a clause holds just where some term is the same instance as `known`: that term.
const Term* compared_with(const Term* known, const Clause& clause);

/// Whether a clause holds just where an instance is not in an aggregate; then that aggregate.
const Term* aggregate_without(const Term* instance, const Clause& clause);

/// The role of `USEDIN(used, 'ROLE')`. Nothing for any other term.
std::optional<std::string_view> role_of_users(const Term* users, const Term* used);

bool has_misindexed_loop(const Actions& actions);

/// recursions.cpp: a function that gives a truth value, and whose only actions are hits.
std::optional<Search> recursive_search(const Analysis& analysis, const Actions& actions, bool hit);
/// worklists.cpp: one that gives a truth value, and has state.
std::optional<Search> worklist_search(const Analysis& analysis, const Actions& actions, bool hit);
/// collections.cpp: one that gives a set.
std::optional<Search> collecting_search(const Analysis& analysis, const Actions& actions);

}  // namespace stepdb::graph
