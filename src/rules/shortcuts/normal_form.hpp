#pragma once

#include <map>
#include <vector>

#include "express/syntax.hpp"

// Statements without the differences of layout that match.hpp lists.

namespace stepdb::rules {

using Statements = std::vector<express::Statement>;

Statements normal_form(express::Block block);

/// A function's statements, and the literals that its locals start as.
struct NormalBody {
  std::map<const express::Variable*, const express::Expression*> literals;
  /// The other initial values. They count as the first statements.
  std::vector<std::pair<const express::Variable*, const express::Expression*>> initial_values;
  Statements statements;
};

NormalBody normal_form(const express::Algorithm& function);

/// The LIST, SET or BAG variable whose indexes a loop counts through, if that is all it does.
const express::Variable* counted_variable(const express::Loop& loop);

}  // namespace stepdb::rules
