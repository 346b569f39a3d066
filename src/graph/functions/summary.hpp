#pragma once

#include <optional>

#include "graph/functions/action.hpp"

namespace stepdb::graph {

/// Runs a function on terms in place of values, and lists what it does in the order of its text.
///
/// A function that gives a truth value is read as a search which returns `hit` as soon as it finds
/// something, and otherwise the opposite. So only the hits are listed, and what follows a hit needs
/// no clause to say that there was none. Without `hit`, the function must give an aggregate, by one
/// RETURN at its end.
///
/// Nothing if the actions would not tell the whole story: if the function has a statement that is
/// not followed here, or evaluates something that no action does, which might fail or raise doubt.
std::optional<Actions> summarize(const express::Algorithm& function, std::optional<bool> hit,
                                 Terms& terms);

/// A clause for a condition, with any NOT around it moved into the clause's kind.
Clause condition_clause(Clause::Kind kind, const Term* condition);

/// The `x` of a clause which holds just if `x` has an element, such as "SIZEOF(x) = 0 is FALSE".
/// Null for any other clause.
const Term* nonempty_aggregate(const Clause& clause);

}  // namespace stepdb::graph
