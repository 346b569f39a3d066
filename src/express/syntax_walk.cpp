#include "express/syntax_walk.hpp"

#include <algorithm>

namespace stepdb::express {

std::vector<const Expression*> expressions_of(const Statement& statement) {
  std::vector<const Expression*> all = {statement.target, statement.value};
  if (const Loop* loop = statement.loop) {
    all.insert(all.end(), {loop->from, loop->to, loop->by, loop->while_, loop->until});
  }
  for (const CaseBranch& branch : statement.branches) {
    all.insert(all.end(), branch.labels.begin(), branch.labels.end());
  }
  std::erase(all, nullptr);
  return all;
}

bool has_part(const Expression& expression, const ExpressionPredicate& predicate) {
  if (predicate(expression)) return true;
  return std::any_of(expression.operands.begin(), expression.operands.end(),
                     [&](const Expression* operand) { return has_part(*operand, predicate); });
}

bool has_part(const Algorithm& algorithm, const ExpressionPredicate& predicate) {
  for (const Variable* local : algorithm.locals) {
    if (local->initializer != nullptr && has_part(*local->initializer, predicate)) return true;
  }
  return has_statement(algorithm.body, [&](const Statement& statement) {
    for (const Expression* expression : expressions_of(statement)) {
      if (has_part(*expression, predicate)) return true;
    }
    return false;
  });
}

bool has_statement(Block block, const StatementPredicate& predicate) {
  for (const Statement* statement : block) {
    if (predicate(*statement) || has_statement(statement->body, predicate) ||
        has_statement(statement->otherwise, predicate)) {
      return true;
    }
    for (const CaseBranch& branch : statement->branches) {
      if (has_statement(branch.body, predicate)) return true;
    }
  }
  return false;
}

}  // namespace stepdb::express
