#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include "express/syntax.hpp"

namespace stepdb::graph {

/// An expression of a function in which each local variable is replaced by what it holds. Two terms
/// that are spelt alike are one object, so pointers tell whether they are the same.
struct Term {
  enum class Kind : std::uint8_t {
    opaque,     ///< Whatever cannot be followed, and every term that would contain such a one.
    syntax,     ///< As the root of `syntax`, but with these operands.
    parameter,  ///< `variable`
    state,      ///< What `variable` holds at the moment, where that depends on a loop or a branch.
    counter,    ///< `variable`, which counts through an aggregate.
    element,    ///< The element that the loop with `variable`, or else with `number`, has come to.
    bound,      ///< `variable`, inside the condition of its QUERY.
    stored,     ///< The operand, converted to an aggregate of the TypeKind `number`.
  };

  Kind kind = Kind::opaque;
  const express::Expression* syntax = nullptr;
  const express::Variable* variable = nullptr;
  std::size_t number = 0;
  std::vector<const Term*> operands = {};
  std::size_t size = 1;  ///< Of its tree. Terms::make() sets it.

  bool is(express::ExpressionKind wanted) const {
    return kind == Kind::syntax && syntax->kind == wanted;
  }
  bool is(express::Operator op) const {
    return (is(express::ExpressionKind::unary) || is(express::ExpressionKind::operation)) &&
           syntax->op == op;
  }
  bool is(express::Builtin builtin) const {
    return is(express::ExpressionKind::builtin) && syntax->builtin == builtin;
  }
  bool is_integer(std::int64_t integer) const {
    return is(express::ExpressionKind::integer) && syntax->integer == integer;
  }
  bool is_call_of(const express::Algorithm& function) const {
    return is(express::ExpressionKind::call) && syntax->algorithm == &function;
  }
  bool is_empty_aggregate() const {
    return is(express::ExpressionKind::aggregate) && operands.empty();
  }
  /// A parameter or a state that is declared as an aggregate.
  bool is_aggregate_variable() const;

  bool contains(const Term* part) const;
  /// Whether evaluating this is sure to evaluate `part`, as a QUERY's condition or the right
  /// operand of an AND is not.
  bool always_evaluates(const Term* part) const;
  /// Whether it can be evaluated given only the values of `inputs`, and never calls `excluded`.
  bool is_function_of(std::span<const Term* const> inputs,
                      const express::Algorithm& excluded) const;
  /// Whether it looks at `part` only through TYPEOF.
  bool reads_only_type_of(const Term* part) const;
};

/// Makes terms and owns them.
class Terms {
 public:
  /// A larger term is opaque. This bounds every recursion over terms.
  static constexpr std::size_t max_size = 200;

  const Term* make(Term term);
  const Term* of(Term::Kind kind, const express::Variable* variable) {
    return make({.kind = kind, .variable = variable});
  }
  const Term* opaque() { return make({}); }
  /// `term`, with `to` wherever it has `from`.
  const Term* replace(const Term* term, const Term* from, const Term* to);

 private:
  struct BySpelling {
    bool operator()(const Term& left, const Term& right) const;
  };

  std::set<Term, BySpelling> terms_;
};

}  // namespace stepdb::graph
