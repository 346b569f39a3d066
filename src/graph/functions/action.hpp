#pragma once

#include <cstdint>
#include <vector>

#include "graph/functions/term.hpp"

namespace stepdb::graph {

/// One of the loops and conditions under which something happens, as in a set comprehension. A
/// condition may be UNKNOWN, so "is not TRUE" differs from "is FALSE".
struct Clause {
  enum class Kind : std::uint8_t { for_each, while_, is_true, is_false, is_not_true, is_not_false };

  Kind kind = Kind::is_true;
  const Term* term = nullptr;     ///< The aggregate of a for_each; otherwise the condition.
  const Term* element = nullptr;  ///< Of a for_each.
  /// The loop indexes its aggregate by another loop's counter, a slip that published functions
  /// have. All that is known of its element is that it is one of the aggregate's, or `?`.
  bool is_misindexed = false;

  bool is_condition() const { return kind >= Kind::is_true; }
  /// Of a condition that cannot be UNKNOWN: whether the clause wants it TRUE.
  bool affirms() const { return kind == Kind::is_true || kind == Kind::is_not_false; }
  bool admits(express::Logical value) const {
    if (value == express::Logical::unknown) return kind >= Kind::is_not_true;
    return affirms() == (value == express::Logical::true_);
  }

  bool operator==(const Clause&) const = default;
};

using Clauses = std::vector<Clause>;

/// Something that a function does, for each way of satisfying some clauses.
struct Action {
  enum class Kind : std::uint8_t {
    hit,     ///< It returns the truth value which says that the search has found something.
    update,  ///< It assigns `value` to `state`.
    result,  ///< It returns the aggregate `value`.
  };

  Kind kind = Kind::hit;
  Clauses clauses;  ///< Outermost first.
  const Term* state = nullptr;
  const Term* value = nullptr;
  /// The innermost REPEAT around an update. The turns of two updates alternate only if they share
  /// it.
  const express::Loop* loop = nullptr;
};

using Actions = std::vector<Action>;

}  // namespace stepdb::graph
