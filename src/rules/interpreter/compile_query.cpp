#include "rules/interpreter/compiler.hpp"
#include "rules/interpreter/join.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/runtime/setting.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {

using express::Builtin;
using express::ExpressionKind;
using express::Operator;

/// The loop that every QUERY runs.
class Query {
 public:
  /// A source up to this size is quicker to scan than to join or to look up.
  static constexpr std::size_t max_scanned = 32;
  /// A smaller extent is joined too: it never changes, so one hash table serves every query of it.
  static constexpr std::size_t max_scanned_extent = 2;

  Term source;
  Test condition;
  std::uint32_t slot = 0;
  std::vector<std::uint32_t> hoisted_slots;
  std::unique_ptr<Join> join;
  bool has_extent = false;   ///< As its source.
  bool is_memoized = false;  ///< The result depends on the source alone.

  /// Calls `visit` with whether the condition holds of the element in `slot`, until it returns
  /// false. It may pass over elements of which the condition cannot hold.
  template <typename Visit>
  void scan(Frame& frame, const Value& elements, bool is_source_doubtful, Visit visit) const {
    for (const std::uint32_t hoisted : hoisted_slots) frame.slots[hoisted] = {};
    std::optional<std::vector<std::uint32_t>> places;
    if (join && elements.size() > (has_extent ? max_scanned_extent : max_scanned) &&
        !elements.is(Kind::array)) {
      places = join->candidates(frame, elements, is_source_doubtful);
    }
    const std::size_t count = places ? places->size() : elements.size();
    for (std::size_t turn = 0; turn < count; ++turn) {
      frame.runtime.meter.spend();
      frame.slots[slot] = element_at(frame.runtime, elements, places ? (*places)[turn] : turn);
      const bool is_gap = elements.is(Kind::array) && !frame.slots[slot].exists();
      if (!visit(!is_gap && condition(frame) == Logical::true_)) return;
    }
  }

  /// `compute()`, which may come from the memo: many instances, such as the items of one
  /// context, run the same query on the same long aggregate.
  template <typename Compute>
  Value result(Frame& frame, const Value& elements, Compute compute) const {
    if (!is_memoized || elements.size() <= max_scanned) return compute();
    return remembered(frame.runtime, this, {&elements, 1}, Keeps::plain_values, compute);
  }

  /// An array keeps its bounds, and has `?` in the places that are not selected.
  Value select(Frame& frame, const Value& elements, bool is_source_doubtful) const {
    Value selected = empty_aggregate(elements.kind());
    const bool is_array = elements.is(Kind::array);
    if (is_array) set_first_index(frame.runtime, selected, first_index(frame.runtime, elements));
    scan(frame, elements, is_source_doubtful, [&](bool is_selected) {
      if (is_selected || is_array) {
        own_elements(frame.runtime, selected).append(is_selected ? frame.slots[slot] : Value());
      }
      return true;
    });
    return selected;
  }
};

namespace {

bool is_costly(const express::Expression& part) {
  return part.kind == ExpressionKind::call || part.kind == ExpressionKind::query ||
         is_builtin(part, Builtin::usedin);
}

/// Whether doubt about a source can only mean that it has more elements than it shows.
bool can_only_grow(const express::Expression& source) {
  if (source.kind == ExpressionKind::extent) return true;
  return is_builtin(source, Builtin::usedin) && is_literal(source.operand(1)) &&
         source.operand(0).operands.empty();
}

/// `SIZEOF(QUERY(...)) op limit`. It stops as soon as the count is too high to matter, and elements
/// that are in doubt do not spoil a result that the others decide.
class Counter {
 public:
  Counter(std::unique_ptr<Query> query, const CountTest& test)
      : query_(std::move(query)),
        test_(test),
        can_only_grow_(can_only_grow(test.query->operand(0))) {}

  Logical operator()(Frame& frame) const {
    DoubtScope doubt(frame.runtime.meter);
    const Value elements = query_->source(frame);
    if (!elements.is_aggregate()) return Logical::unknown;
    if (elements.size() == 0 || elements.is(Kind::array)) return verdict(elements.size());
    if (!doubt.set_aside()) {
      const auto compute = [&] { return Value::of_logical(count(frame, elements, false).result); };
      return query_->result(frame, elements, compute).logical();
    }
    const Count found = count(frame, elements, true);
    if (found.is_decided && can_only_grow_) doubt.dismiss();
    return found.result;
  }

 private:
  struct Count {
    Logical result;
    bool is_decided;  ///< More selected elements would not change the result.
  };

  Logical verdict(std::size_t count) const {
    return logical_of(holds(test_.op, static_cast<std::int64_t>(count), test_.limit));
  }

  bool decides(std::size_t count) const {
    const bool limit_decides = test_.op == Operator::less || test_.op == Operator::greater_equal;
    return static_cast<std::int64_t>(count) + (limit_decides ? 1 : 0) > test_.limit;
  }

  Count count(Frame& frame, const Value& elements, bool is_source_doubtful) const {
    DoubtScope doubt(frame.runtime.meter);
    std::size_t selected = 0;
    std::size_t surely_selected = 0;
    query_->scan(frame, elements, is_source_doubtful, [&](bool is_selected) {
      if (!doubt.set_aside() && is_selected) ++surely_selected;
      if (is_selected) ++selected;
      return !decides(surely_selected);
    });
    if (decides(surely_selected)) doubt.dismiss();
    return {verdict(selected), decides(surely_selected)};
  }

  std::unique_ptr<Query> query_;
  CountTest test_;
  bool can_only_grow_;
};

}  // namespace

/// A costly part of a condition that does not depend on the queries around it is evaluated when
/// first reached, and again only when the outermost of those queries starts anew.
Term Compiler::hoisted(const Expression& expression) {
  if (!runtime_.takes_shortcuts) return {};
  std::size_t kept = open_queries_.size();
  while (kept > 0 && !mentions(expression, open_queries_[kept - 1].variable)) --kept;
  if (kept == open_queries_.size() || !has_part(expression, is_costly) || !is_pure(expression)) {
    return {};
  }
  // One slot says whether the value is known and in doubt; the next has the value.
  const std::uint32_t state = add_slots(2);
  open_queries_[kept].hoisted_slots.push_back(state);
  const std::vector<OpenQuery> inner(open_queries_.begin() + kept, open_queries_.end());
  open_queries_.resize(kept);
  Term given = term(expression);
  open_queries_.insert(open_queries_.end(), inner.begin(), inner.end());

  return [state, given = std::move(given)](Frame& frame) {
    if (frame.slots[state].exists()) {
      frame.runtime.meter.doubt_if(frame.slots[state].logical() == Logical::true_);
      return frame.slots[state + 1];
    }
    DoubtScope doubt(frame.runtime.meter);
    Value value = given(frame);
    if (!value.has_identity()) {
      frame.slots[state] = Value::of_logical(logical_of(doubt.set_aside()));
      frame.slots[state + 1] = value;
    }
    return value;
  };
}

std::unique_ptr<Query> Compiler::query(const Expression& expression) {
  const Nesting loop(*this);
  const Nesting memo(*this);
  const Expression& condition = expression.operand(1);
  auto compiled = std::make_unique<Query>();
  compiled->slot = expression.variable->slot;
  compiled->source = term(expression.operand(0));
  if (runtime_.takes_shortcuts && is_pure(condition)) {
    compiled->has_extent = expression.operand(0).kind == ExpressionKind::extent;
    compiled->is_memoized =
        !compiled->has_extent && depends_only_on(condition, expression.variable);
    for (const Expression* conjunct : conjuncts_of(condition)) {
      if (!compiled->join) compiled->join = join(expression.variable, *conjunct);
    }
  }
  open_queries_.push_back({expression.variable});
  compiled->condition = test(condition);
  compiled->hoisted_slots = std::move(open_queries_.back().hoisted_slots);
  open_queries_.pop_back();
  return compiled;
}

/// For `a = b`, `a :=: b`, `a IN b`, or a call that is TRUE only where two sets overlap, if one
/// side depends only on the element and the other only on what varies outside the query.
std::unique_ptr<Join> Compiler::join(const express::Variable* variable,
                                     const Expression& conjunct) {
  // A hash covers all of an instance's attributes, and a comparison of groups only some.
  if (conjunct.operands.size() != 2 || compares_groups(conjunct)) return nullptr;
  const std::size_t inner_place = mentions(conjunct.operand(0), variable) ? 0 : 1;
  const Expression& inner = conjunct.operand(inner_place);
  const Expression& outer = conjunct.operand(1 - inner_place);
  if (!mentions(inner, variable) || !depends_only_on(inner, variable) ||
      mentions(outer, variable) || depends_only_on(outer, nullptr)) {
    return nullptr;
  }
  Shortcut* shortcut = conjunct.kind == ExpressionKind::call
                           ? program_.routine(*conjunct.algorithm).shortcut()
                           : nullptr;
  const bool is_overlap = shortcut != nullptr && shortcut->tests_overlap();
  const bool is_membership = is_operation(conjunct, Operator::in);
  const bool is_by_value = is_operation(conjunct, Operator::equal);
  if (!is_overlap && !is_membership && !is_by_value && !is_operation(conjunct, Operator::same)) {
    return nullptr;
  }
  // The sides are compiled twice, so joins inside joins would take exponential room.
  const auto is_query = [](const Expression& part) { return part.kind == ExpressionKind::query; };
  if (has_part(conjunct, is_query)) return nullptr;
  const Setting no_queries(open_queries_, std::vector<OpenQuery>());
  const auto side = [&](std::size_t place) -> Join::Side {
    Term keys = term(conjunct.operand(place));
    if (!is_overlap) return {std::move(keys), is_membership && place == 1};
    return {[shortcut, place, keys = std::move(keys)](Frame& frame) {
              return shortcut->overlap_set(place, keys(frame));
            },
            true};
  };
  return std::make_unique<Join>(variable->slot, side(inner_place), side(1 - inner_place),
                                is_by_value ? Equality::value : Equality::instance);
}

Term Compiler::selection(const Expression& expression) {
  return [query = query(expression)](Frame& frame) {
    DoubtScope doubt(frame.runtime.meter);
    const Value elements = query->source(frame);
    if (!elements.is_aggregate()) return Value();
    if (doubt.set_aside()) return query->select(frame, elements, true);
    return query->result(frame, elements, [&] { return query->select(frame, elements, false); });
  };
}

Test Compiler::count(const CountTest& test) {
  return Counter(query(*test.query), test);
}

}  // namespace stepdb::rules
