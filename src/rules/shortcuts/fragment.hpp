#pragma once

#include <deque>
#include <map>
#include <span>
#include <vector>

#include "graph/functions/term.hpp"
#include "rules/interpreter/program.hpp"

namespace stepdb::rules {

/// A term of a function, which can be evaluated apart from that function.
class Fragment {
 public:
  /// The term must be a function of the inputs. Neither need outlive this.
  Fragment(Program& program, const graph::Term& term, std::span<const graph::Term* const> inputs);
  Fragment(const Fragment&) = delete;
  Fragment& operator=(const Fragment&) = delete;

  /// Given a value for each input, in order. Any further values are ignored.
  Value operator()(std::span<const Value> values);

 private:
  /// What the variables of the enclosing queries have become.
  using Renamed = std::map<const express::Variable*, const express::Variable*>;

  const express::Variable* add_variable();
  const express::Expression* expression_of(const graph::Term& term,
                                           std::span<const graph::Term* const> inputs,
                                           Renamed& renamed);

  Program& program_;
  std::size_t input_count_;

  // The compiler takes syntax, and its closures refer to it.
  std::deque<express::Variable> variables_;  ///< By slot: the inputs, then those of queries.
  std::deque<express::Expression> expressions_;
  std::deque<std::vector<const express::Expression*>> operands_;
  const express::Expression* root_ = nullptr;
  Code code_;  ///< Compiled on first use.
};

}  // namespace stepdb::rules
