// Most local variables only name a value, and are replaced by it. One whose value depends on how
// often a loop has turned, or on which branch was taken, is *state*: each assignment to it is an
// action. Which variables are state is found by trial. A run begins with none, and is repeated with
// one more whenever it reads a variable whose value it has lost track of.

#include "graph/functions/summary.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace stepdb::graph {
namespace {

using express::Builtin;
using express::Expression;
using express::ExpressionKind;
using express::Operator;
using express::Statement;
using express::StatementKind;
using express::TypeKind;
using express::Variable;

/// No search is larger, so these only bound the time and the stack that other functions take.
constexpr std::size_t max_statements = 64;
constexpr std::size_t max_states = 4;

using Variables = std::set<const Variable*>;

/// The `x` of `SIZEOF(x)` or `HIINDEX(x)`. They differ only for an ARRAY, which shortcuts refuse.
const Term* measured_by(const Term* size) {
  return size->is(Builtin::sizeof_) || size->is(Builtin::hiindex) ? size->operands[0] : nullptr;
}

/// Whether an assignment leaves a value as it is, apart from the kind of an aggregate.
bool keeps_values(const express::Type& declared) {
  const TypeKind kind = express::underlying(declared).kind;
  if (kind == TypeKind::entity || kind == TypeKind::select) return true;
  return declared.kind != TypeKind::defined && kind != TypeKind::real;
}

void collect_assigned(express::Block block, Variables& assigned) {
  for (const Statement* statement : block) {
    if (statement->target != nullptr && statement->target->kind == ExpressionKind::variable) {
      assigned.insert(statement->target->variable);
    }
    collect_assigned(statement->body, assigned);
    collect_assigned(statement->otherwise, assigned);
  }
}

class SymbolicRun {
 public:
  SymbolicRun(const express::Algorithm& function, std::optional<bool> hit, const Variables& states,
              Terms& terms)
      : function_(function), hit_(hit), states_(states), terms_(terms) {}

  std::optional<Actions> actions() {
    for (const Variable* local : function_.locals) {
      if (local->initializer != nullptr) assign(*local, *local->initializer);
    }
    if (block(function_.body) == Ending::goes_on || has_failed_ ||
        !std::ranges::all_of(evaluations_, [&](const Action& each) { return is_covered(each); })) {
      return std::nullopt;
    }
    for (Action& action : actions_) {
      for (Clause& clause : action.clauses) {
        const auto counter = counters_.find(clause.element);
        clause.is_misindexed =
            counter != counters_.end() && counter->second != clause.element->variable;
      }
    }
    return std::move(actions_);
  }

  /// A variable that the run read without knowing its value.
  const Variable* lost_variable() const { return lost_; }

 private:
  /// How some statements end: all paths through them hit, or none goes on, or some do.
  enum class Ending : std::uint8_t { hits, leaves, goes_on };

  Ending fail() {
    has_failed_ = true;
    return Ending::leaves;
  }

  // Expressions.

  const Term* term_of(const Expression& expression, std::size_t depth = 0) {
    const ExpressionKind kind = expression.kind;
    if (kind == ExpressionKind::variable) return value_of(*expression.variable);
    // HIBOUND and LOBOUND read a variable's declaration, which its term does not keep.
    const bool reads_bound =
        kind == ExpressionKind::builtin &&
        (expression.builtin == Builtin::hibound || expression.builtin == Builtin::lobound);
    if (depth > Terms::max_size || reads_bound || kind == ExpressionKind::invalid ||
        kind == ExpressionKind::self || kind == ExpressionKind::outer_variable ||
        (kind == ExpressionKind::call && expression.algorithm->parent != nullptr)) {
      return terms_.opaque();
    }
    if (kind == ExpressionKind::query) {
      values_[expression.variable] = terms_.of(Term::Kind::bound, expression.variable);
    }
    // The order of the hits must be that of the calls too: a test has to precede the recursion.
    if (hit_ && actions_.empty() && kind == ExpressionKind::call &&
        expression.algorithm == &function_) {
      return terms_.opaque();
    }
    Term term = {.kind = Term::Kind::syntax, .syntax = &expression};
    for (const Expression* operand : expression.operands) {
      term.operands.push_back(term_of(*operand, depth + 1));
    }
    if (kind == ExpressionKind::index && term.operands[1]->kind == Term::Kind::counter) {
      return element_of(term.operands[0], term.operands[1]->variable);
    }
    return terms_.make(std::move(term));
  }

  bool is_parameter(const Variable& variable) const {
    return variable.slot < function_.parameters.size();
  }

  const Term* value_of(const Variable& variable) {
    if (is_parameter(variable)) return terms_.of(Term::Kind::parameter, &variable);
    if (states_.contains(&variable)) return terms_.of(Term::Kind::state, &variable);
    if (const auto known = values_.find(&variable); known != values_.end()) return known->second;
    if (lost_ == nullptr && !has_failed_) lost_ = &variable;
    return terms_.opaque();
  }

  /// `aggregate[counter]`, inside a loop through that aggregate which is indexed in no other way.
  const Term* element_of(const Term* aggregate, const Variable* counter) {
    const Term* element = nullptr;
    for (const Clause& clause : clauses_) {
      if (clause.kind != Clause::Kind::for_each || clause.term != aggregate) continue;
      element = clause.element;
      if (element->variable == counter) break;
    }
    const bool is_sound =
        element != nullptr && counters_.try_emplace(element, counter).first->second == counter;
    return is_sound ? element : terms_.opaque();
  }

  /// Notes that the function evaluates a term here, whatever it then does with it.
  const Term* evaluated(const Term* term) {
    if (term->kind == Term::Kind::opaque) fail();
    evaluations_.push_back({.clauses = clauses_, .value = term});
    return term;
  }

  /// Whether some action is sure to evaluate the term too, unless there is a hit before it. Making
  /// an aggregate, or adding to one, cannot fail and raises no doubt, so there only the operands
  /// count.
  bool is_covered(const Action& evaluation) const {
    const Term* term = evaluation.value;
    if (term->kind != Term::Kind::syntax || term->is(ExpressionKind::aggregate) ||
        term->is(ExpressionKind::integer) || term->is(ExpressionKind::string) ||
        term->is(ExpressionKind::logical) ||
        (term->is(Operator::add) && term->operands[0]->is_aggregate_variable())) {
      return std::ranges::all_of(term->operands, [&](const Term* operand) {
        return is_covered({.clauses = evaluation.clauses, .value = operand});
      });
    }
    return std::ranges::any_of(actions_, [&](const Action& action) {
      for (std::size_t place = 0; place < action.clauses.size(); ++place) {
        if (action.clauses[place].term->always_evaluates(term)) return true;
        if (place == evaluation.clauses.size() ||
            action.clauses[place] != evaluation.clauses[place]) {
          return false;
        }
      }
      return action.value != nullptr && action.value->always_evaluates(term);
    });
  }

  // Statements.

  Ending block(express::Block statements) {
    const std::size_t depth = clauses_.size();
    for (const Statement* each : statements) {
      const Ending ending =
          ++statements_ > max_statements || has_failed_ ? fail() : statement(*each);
      // A clause that stays behind stands for a path that left without a hit.
      if (ending != Ending::goes_on) return clauses_.size() > depth ? Ending::leaves : ending;
    }
    return Ending::goes_on;
  }

  Ending statement(const Statement& statement) {
    switch (statement.kind) {
      case StatementKind::block:
        return block(statement.body);
      case StatementKind::assignment:
        if (statement.target->kind != ExpressionKind::variable) return fail();
        return assign(*statement.target->variable, *statement.value);
      case StatementKind::if_:
        return choice(statement);
      case StatementKind::repeat:
        return repetition(statement);
      case StatementKind::skip:
        return loop_ != nullptr ? Ending::leaves : fail();
      case StatementKind::return_:
        return statement.value != nullptr ? return_(term_of(*statement.value)) : fail();
      default:
        return fail();
    }
  }

  Ending assign(const Variable& variable, const Expression& expression) {
    if (is_parameter(variable) || variable.type == nullptr || !keeps_values(*variable.type)) {
      return fail();
    }
    const Term* value = term_of(expression);
    if (express::is_aggregate(variable.type->kind)) {
      value = terms_.make({.kind = Term::Kind::stored,
                           .number = static_cast<std::size_t>(variable.type->kind),
                           .operands = {value}});
    }
    evaluated(value);
    forget(variable);
    if (states_.contains(&variable)) {
      actions_.push_back({Action::Kind::update, clauses_, value_of(variable), value, loop_});
    } else {
      values_[&variable] = value;
    }
    return Ending::goes_on;
  }

  /// A variable changes, so its value is lost, and so is any value that is told in terms of it.
  void forget(const Variable& variable) {
    const Term* state = terms_.of(Term::Kind::state, &variable);
    std::erase_if(values_, [&](const auto& entry) {
      return entry.first == &variable || entry.second->contains(state);
    });
  }

  /// If one branch never goes on, the statements after the IF count as the rest of the other.
  Ending choice(const Statement& statement) {
    const Term* condition = term_of(*statement.value);
    const Clause then_clause = condition_clause(Clause::Kind::is_true, condition);
    evaluated(then_clause.term);
    const std::size_t depth = clauses_.size();
    auto other_values = values_;

    clauses_.push_back(then_clause);
    const Ending then_ending = block(statement.body);
    if (then_ending == Ending::goes_on && clauses_.size() > depth + 1) return fail();
    clauses_.resize(depth);
    std::swap(values_, other_values);

    if (then_ending == Ending::hits) return block(statement.otherwise);
    clauses_.push_back(condition_clause(Clause::Kind::is_not_true, condition));
    const Ending else_ending = block(statement.otherwise);
    if (then_ending == Ending::leaves) return else_ending;
    if (else_ending == Ending::goes_on && clauses_.size() > depth + 1) return fail();
    clauses_.resize(depth);

    if (else_ending == Ending::leaves) clauses_.push_back(then_clause);
    if (else_ending != Ending::goes_on) values_ = other_values;
    std::erase_if(values_, [&](const auto& entry) {
      return !other_values.contains(entry.first) || other_values.at(entry.first) != entry.second;
    });
    return Ending::goes_on;
  }

  Ending repetition(const Statement& statement) {
    const express::Loop& loop = *statement.loop;
    Variables assigned;
    collect_assigned(statement.body, assigned);
    const std::optional<Clause> clause =
        loop.variable != nullptr ? counting_clause(loop, assigned) : while_clause(loop, assigned);
    if (!clause || loop.until != nullptr) return fail();
    evaluated(clause->term);

    const std::size_t depth = clauses_.size();
    clauses_.push_back(*clause);
    const express::Loop* outer = std::exchange(loop_, &loop);
    block(statement.body);
    loop_ = outer;
    clauses_.resize(depth);
    for (const Variable* variable : assigned) forget(*variable);
    return Ending::goes_on;
  }

  /// For a loop that counts through all of an aggregate, which its body leaves alone.
  std::optional<Clause> counting_clause(const express::Loop& loop, const Variables& assigned) {
    const Term* first = term_of(*loop.from);
    const Term* aggregate = measured_by(term_of(*loop.to));
    if (aggregate == nullptr || loop.while_ != nullptr ||
        (loop.by != nullptr && !term_of(*loop.by)->is_integer(1)) ||
        !(first->is_integer(1) ||
          (first->is(Builtin::loindex) && first->operands[0] == aggregate))) {
      return std::nullopt;
    }
    for (const Variable* variable : assigned) {
      if (aggregate->contains(terms_.of(Term::Kind::state, variable))) return std::nullopt;
      forget(*variable);
    }
    values_[loop.variable] = terms_.of(Term::Kind::counter, loop.variable);
    return Clause{Clause::Kind::for_each, aggregate, terms_.of(Term::Kind::element, loop.variable)};
  }

  /// A function may have one WHILE, which nothing encloses.
  std::optional<Clause> while_clause(const express::Loop& loop, const Variables& assigned) {
    if (loop.while_ == nullptr || !clauses_.empty() || std::exchange(has_while_, true)) {
      return std::nullopt;
    }
    for (const Variable* variable : assigned) forget(*variable);
    return Clause{Clause::Kind::while_, term_of(*loop.while_)};
  }

  Ending return_(const Term* value) {
    if (value->kind == Term::Kind::opaque) return fail();
    if (!hit_) {
      actions_.push_back({Action::Kind::result, {}, nullptr, value});
      return clauses_.empty() ? Ending::leaves : fail();
    }
    const auto hit = *hit_ ? Clause::Kind::is_true : Clause::Kind::is_false;
    const bool is_literal = value->is(ExpressionKind::logical);
    if (is_literal && Clause{hit}.admits(value->syntax->logical)) {
      actions_.push_back({Action::Kind::hit, clauses_});
      return Ending::hits;
    }
    // Anything else may end the search without a hit, which inside a loop would depend on order.
    if (loop_ != nullptr) return fail();
    if (is_literal)
      return value->syntax->logical == express::Logical::unknown ? fail() : Ending::leaves;

    const Clause clause = condition_clause(hit, value);
    const bool is_never_unknown =
        clause.term->is_call_of(function_) || nonempty_aggregate(clause) != nullptr;
    if (!is_never_unknown) return fail();
    actions_.push_back({Action::Kind::hit, clauses_});
    actions_.back().clauses.push_back(clause);
    return Ending::leaves;
  }

  const express::Algorithm& function_;
  std::optional<bool> hit_;
  const Variables& states_;
  Terms& terms_;

  std::map<const Variable*, const Term*> values_;    ///< Of the variables that only name a value.
  std::map<const Term*, const Variable*> counters_;  ///< By which each loop's element is indexed.
  Clauses clauses_;                                  ///< Around the present statement.
  Actions actions_;
  Actions evaluations_;  ///< Only their clauses and values count.
  std::size_t statements_ = 0;
  const express::Loop* loop_ = nullptr;  ///< The innermost.
  bool has_while_ = false;
  bool has_failed_ = false;
  const Variable* lost_ = nullptr;
};

/// `left op right`, for the six comparisons.
std::optional<bool> compared(Operator op, std::int64_t left, std::int64_t right) {
  switch (op) {
    case Operator::equal:
      return left == right;
    case Operator::not_equal:
      return left != right;
    case Operator::less:
      return left < right;
    case Operator::less_equal:
      return left <= right;
    case Operator::greater:
      return left > right;
    case Operator::greater_equal:
      return left >= right;
    default:
      return std::nullopt;
  }
}

}  // namespace

std::optional<Actions> summarize(const express::Algorithm& function, std::optional<bool> hit,
                                 Terms& terms) {
  for (Variables states; states.size() <= max_states;) {
    SymbolicRun run(function, hit, states, terms);
    if (std::optional<Actions> actions = run.actions()) return actions;
    const Variable* lost = run.lost_variable();
    if (lost == nullptr || lost->type == nullptr) break;
    states.insert(lost);
  }
  return std::nullopt;
}

Clause condition_clause(Clause::Kind kind, const Term* condition) {
  using enum Clause::Kind;
  for (; condition->is(Operator::not_); condition = condition->operands[0]) {
    if (kind == is_true || kind == is_false) {
      kind = kind == is_true ? is_false : is_true;
    } else {
      kind = kind == is_not_true ? is_not_false : is_not_true;
    }
  }
  return {kind, condition};
}

const Term* nonempty_aggregate(const Clause& clause) {
  const Term& test = *clause.term;
  if (clause.kind == Clause::Kind::for_each || !test.is(ExpressionKind::operation)) return nullptr;
  const bool is_turned = test.operands[0]->is(ExpressionKind::integer);
  const Term* limit = test.operands[is_turned ? 0 : 1];
  if (!limit->is_integer(0) && !limit->is_integer(1)) return nullptr;
  // With such a limit, every size above 2 fares as 2 does.
  for (const std::int64_t size : {0, 1, 2}) {
    const std::int64_t other = limit->syntax->integer;
    const std::optional<bool> holds =
        compared(test.syntax->op, is_turned ? other : size, is_turned ? size : other);
    const bool is_wanted = clause.kind == Clause::Kind::while_ || clause.affirms();
    if (!holds || (*holds == is_wanted) != (size > 0)) return nullptr;
  }
  return measured_by(test.operands[is_turned ? 1 : 0]);
}

}  // namespace stepdb::graph
