#pragma once

#include <functional>
#include <vector>

#include "express/syntax.hpp"

// Looks through syntax trees for a part of some kind.

namespace stepdb::express {

using ExpressionPredicate = std::function<bool(const Expression&)>;
using StatementPredicate = std::function<bool(const Statement&)>;

/// A statement's own expressions, and not those of the statements inside it.
std::vector<const Expression*> expressions_of(const Statement& statement);

/// Whether the predicate holds of the expression, or of any expression inside it.
bool has_part(const Expression& expression, const ExpressionPredicate& predicate);
/// The same for every expression in an algorithm's statements and initial values.
bool has_part(const Algorithm& algorithm, const ExpressionPredicate& predicate);
bool has_statement(Block block, const StatementPredicate& predicate);

}  // namespace stepdb::express
