#pragma once

#include <unordered_map>
#include <vector>

#include "rules/interpreter/analysis.hpp"
#include "rules/interpreter/closure.hpp"
#include "rules/interpreter/program.hpp"

namespace stepdb::rules {

class Join;
class Query;
class Target;

/// A variable that is an ARRAY has all its declared places, whatever is assigned to it.
enum class Fills : std::uint8_t { nothing, arrays };

/// Turns the syntax of one frame into closures. It evaluates nothing, and a flaw in the syntax
/// fails only when its closure runs.
class Compiler {
 public:
  /// `algorithm` is the one whose frame it is, if any.
  Compiler(Program& program, std::uint32_t frame_size,
           const express::Algorithm* algorithm = nullptr)
      : program_(program), runtime_(program.runtime()), algorithm_(algorithm), size_(frame_size) {}

  Term term(const express::Expression& expression);
  Test test(const express::Expression& condition);
  Term converted(const express::Expression* expression, const express::Type& type,
                 Fills fills = Fills::nothing);
  Conversion conversion(const express::Type* type, Fills fills = Fills::nothing);
  /// The algorithm's initial values, then its statements.
  Action body();

  /// Makes a slot stand for one expression of the syntax.
  void substitute(const express::Expression& expression, std::uint32_t slot) {
    substitutes_[&expression] = slot;
  }
  /// Returns the first of the new slots.
  std::uint32_t add_slots(std::size_t count) {
    return std::exchange(size_, size_ + static_cast<std::uint32_t>(count));
  }
  Code finish(Term term) const { return {std::move(term), size_, levels_ + entry_levels}; }

 private:
  using Expression = express::Expression;
  using Statement = express::Statement;

  /// What a call takes of the stack before its first closure runs.
  static constexpr std::uint32_t entry_levels = 3;

  /// A QUERY whose condition is being compiled.
  struct OpenQuery {
    const express::Variable* variable = nullptr;
    std::vector<std::uint32_t> hoisted_slots;
  };

  /// Counts how deep closures nest, for as long as it lives.
  class Nesting {
   public:
    explicit Nesting(Compiler& compiler) : compiler_(compiler) {
      compiler.levels_ = std::max(compiler.levels_, ++compiler.level_);
    }
    ~Nesting() { --compiler_.level_; }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

   private:
    Compiler& compiler_;
  };

  // compile_term.cpp
  std::vector<Term> terms(std::span<const Expression* const> expressions);
  Term plain_term(const Expression& expression);
  Term variable(const Expression& expression);
  Term attribute(const Expression& expression);
  Term qualified(const Expression& expression);
  Term operation(const Expression& expression);
  Term combined_operand(const Expression& expression);
  Term initializer(const Expression& expression);
  Term builtin(const Expression& expression);
  Term declared_bound(const Expression& expression);
  Term bound(const express::Bound& bound, bool is_in_frame);
  Term call(const Expression& expression);
  Term constructor(const Expression& expression);

  // compile_condition.cpp
  static bool is_test(const Expression& expression);
  Test plain_test(const Expression& condition);
  Test by_type(const Expression& condition, const Expression& operand);
  Test connective(const Expression& condition);
  static bool compares_groups(const Expression& condition);
  Test group_comparison(const Expression& condition);
  Test comparison(const Expression& condition);
  Test interval(const Expression& condition);

  // compile_query.cpp
  Term hoisted(const Expression& expression);
  std::unique_ptr<Query> query(const Expression& expression);
  std::unique_ptr<Join> join(const express::Variable* variable, const Expression& conjunct);
  Term selection(const Expression& expression);
  Test count(const CountTest& test);

  // compile_statement.cpp
  Action block(express::Block statements);
  Action action(const Statement& statement);
  Target target(const Expression& expression);
  Action assignment(const Statement& statement);
  Action procedure_call(const Expression& call);
  Action list_change(const Expression& call);
  Action choice(const Statement& statement);
  Action case_choice(const Statement& statement);
  Action alias(const Statement& statement);
  Action return_(const Statement& statement);

  // compile_loop.cpp
  Action repetition(const Statement& statement);

  Program& program_;
  Runtime& runtime_;
  const express::Algorithm* algorithm_;
  std::uint32_t size_;
  std::uint32_t level_ = 0;
  std::uint32_t levels_ = 0;

  std::unordered_map<const Expression*, std::uint32_t> substitutes_;
  std::unordered_map<const express::Variable*, const Expression*> aliases_;
  std::vector<OpenQuery> open_queries_;
  const Expression* condition_ = nullptr;  ///< Of the innermost IF.
};

/// A closure that fails with a message.
template <typename Result>
Closure<Result> failing(std::string message) {
  return [message = std::move(message)](Frame&) -> Result { fail(message); };
}

}  // namespace stepdb::rules
