#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "graph/functions/action.hpp"

// Tells whether a function of a schema is a search of the model's references, and if so which
// references it follows, what it remembers, and what it looks for. `cycles` learns from this which
// relationships a schema guards, and the evaluator which functions it can answer from a graph.
//
// No name and no known text plays a part. There are three stages:
//
//   1. summary.hpp runs the function symbolically. That leaves a list of actions, each under its
//      loops and conditions, and nothing of its variables or of how its branches were laid out.
//   2. analysis.hpp gives one form to the ways of writing the same loop: a QUERY or an IF inside
//      it, a bag or a set, a count of a QUERY or an early RETURN.
//   3. recursions.cpp, worklists.cpp and collections.cpp ask what part each parameter and each
//      action plays. If every one of them has a part in one kind of search, it is that search.
//
// The drawback is that it proves little. A function with an action that has no part is no search,
// even if a person could see that the action is harmless. So is one that uses CASE, ESCAPE, UNTIL
// or a procedure, or that joins its test of the visited set to another with AND.
//
// What is found holds provided that every aggregate which a clause goes through turns out to be a
// LIST, SET or BAG of stored instances. Types are not checked here, so the caller must see to that.

namespace stepdb::graph {

/// A way from one instance to others: `to`, for each way of satisfying the clauses. Its terms
/// depend only on `from`, the elements of its earlier clauses, and the search's constants.
struct Route {
  const Term* from = nullptr;
  Clauses clauses;
  const Term* to = nullptr;
};

/// Gives the elements of its only argument as a set. It is no search, but searches call it.
struct SetConversion {};

/// Collects an instance's ancestors, as search/ancestry.hpp defines them, in depth-first order.
struct AncestorSearch {
  std::size_t item = 0;     ///< The place of a parameter.
  std::size_t visited = 0;  ///< The same. The rest holds only if this argument is empty.
  Route parent_test;        ///< From a user to itself, if its type makes it a parent.
  bool includes_item = false;
};

/// Collects the holders of its only argument.
struct HolderSearch {
  Route parent_test;
  std::string_view role;
};

/// TRUE if one of an instance's holders is among the members of the other argument. It remembers
/// nothing, so it may not end if there is a cycle among the ancestors.
struct HolderTest {
  std::size_t item = 0;
  Route parent_test;
  std::string_view role;
  Route members;  ///< It has no clauses.
};

/// A recursion that looks for a way back. From each *position* it comes to *keys*. It has a hit if
/// a key is on its *trail*; if not, it adds the key to the trail and goes on from it.
struct TrailSearch {
  bool hit = false;
  std::size_t position = 0;  ///< A parameter: one position, or an aggregate of them.
  std::size_t trail = 0;
  std::vector<const Term*> constants;  ///< The other parameters, which it passes on unchanged.
  Route to_key;
  std::vector<Route> from_key;   ///< To positions.
  std::vector<Route> unchecked;  ///< From position to position. On a cycle of these it never ends.
};

/// Looks for one argument among the instances that the other leads to, itself included.
struct GoalSearch {
  bool hit = false;
  std::size_t start = 0;
  std::size_t goal = 0;
  Route test;  ///< From an instance to itself, if it is compared with the goal.
  std::vector<Route> onward;
  bool remembers = false;  ///< It visits no instance twice, and so ends on a cycle.
};

/// Looks for a way from its only argument back to it, a level at a time. It remembers nothing, so
/// it does not end on any other cycle.
struct LevelSearch {
  bool hit = false;
  Route level;   ///< From an instance to the aggregate of its part of a level. It has no clauses.
  Route onward;  ///< From a member of a level to instances. Only this may be misindexed.
};

using Search = std::variant<SetConversion, AncestorSearch, HolderSearch, HolderTest, TrailSearch,
                            GoalSearch, LevelSearch>;

/// Nothing if the function is none of these. The result's terms belong to `terms`.
std::optional<Search> search_in(const express::Algorithm& function, Terms& terms);

}  // namespace stepdb::graph
