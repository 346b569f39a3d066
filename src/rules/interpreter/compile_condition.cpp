#include "mapping/layout.hpp"
#include "rules/interpreter/compiler.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/values/comparison.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {
namespace {

using express::ExpressionKind;
using express::Operator;

/// AND, whose decisive value is FALSE, or OR. The right operand is evaluated only if the left one
/// leaves the result open, or is in doubt (see Meter::is_doubtful). If either operand is decisive
/// and not in doubt, the result is certain, whatever doubt the other had.
template <Logical decisive>
Test short_circuit(Test left, Test right) {
  return [left = std::move(left), right = std::move(right)](Frame& frame) {
    DoubtScope doubt(frame.runtime.meter);
    const Logical first = left(frame);
    if (!doubt.set_aside() && first == decisive) return decisive;
    Logical second = Logical::unknown;
    if (first == decisive) {
      // The left operand may be a guard, as in `n = 0 OR x / n > 1`, so an error here is ignored.
      succeeds(frame.runtime, [&] { second = right(frame); });
    } else {
      second = right(frame);
    }
    if (!doubt.set_aside() && second == decisive) doubt.dismiss();
    return decisive == Logical::false_ ? std::min(first, second) : std::max(first, second);
  };
}

Logical compare_values(Runtime& runtime, Operator op, const Value& left, const Value& right) {
  if (op <= Operator::greater_equal && left.kind() == right.kind()) {
    if (left.is(Kind::integer)) return logical_of(holds(op, left.integer(), right.integer()));
    if (left.is(Kind::real)) return logical_of(holds(op, left.real(), right.real()));
  }
  return compare(runtime, op, left, right);
}

}  // namespace

bool Compiler::is_test(const Expression& expression) {
  if (expression.kind == ExpressionKind::unary) return expression.op == Operator::not_;
  return expression.kind == ExpressionKind::interval ||
         (expression.kind == ExpressionKind::operation && expression.op >= Operator::and_ &&
          expression.op != Operator::combine);
}

Test Compiler::test(const Expression& condition) {
  const Nesting nesting(*this);
  if (!substitutes_.contains(&condition)) {
    if (Term kept = hoisted(condition)) {
      return [kept = std::move(kept)](Frame& frame) { return to_logical(kept(frame)); };
    }
    const Expression* operand = runtime_.takes_shortcuts ? typed_operand_of(condition) : nullptr;
    if (operand != nullptr) return by_type(condition, *operand);
  }
  return plain_test(condition);
}

Test Compiler::plain_test(const Expression& condition) {
  if (!is_test(condition) || substitutes_.contains(&condition)) {
    return [value = term(condition)](Frame& frame) { return to_logical(value(frame)); };
  }
  if (condition.kind == ExpressionKind::interval) return interval(condition);
  if (condition.op <= Operator::xor_) return connective(condition);
  if (const std::optional<CountTest> counting = as_count_test(condition)) return count(*counting);
  return comparison(condition);
}

/// A condition that is evaluated once for each type of its operand, and from then on looked up.
Test Compiler::by_type(const Expression& condition, const Expression& operand) {
  struct Known {
    bool is_known = false;
    bool is_doubtful = false;
    Logical result = Logical::unknown;
  };
  Compiler apart(program_, 1);
  apart.substitute(operand, 0);
  Code code = apart.finish([slowly = apart.plain_test(condition)](Frame& frame) {
    return Value::of_logical(slowly(frame));
  });
  return [given = term(operand), code = std::move(code),
          by_key = std::vector<Known>()](Frame& frame) mutable {
    Runtime& runtime = frame.runtime;
    const Value value = given(frame);
    const TypeKey key = runtime.schema_facts.type_key(value);
    if (key >= by_key.size()) by_key.resize(key + 1);
    if (!by_key[key].is_known) {
      const Unmetered unmetered(runtime.meter);
      const Logical result = code.run(runtime, {}, {&value, 1}).logical();
      by_key[key] = {true, runtime.meter.is_doubtful, result};
    }
    runtime.meter.doubt_if(by_key[key].is_doubtful);
    return by_key[key].result;
  };
}

Test Compiler::connective(const Expression& condition) {
  Test left = test(condition.operand(0));
  if (condition.op == Operator::not_) {
    return [left = std::move(left)](Frame& frame) { return negation(left(frame)); };
  }
  Test right = test(condition.operand(1));
  if (condition.op == Operator::and_) {
    return short_circuit<Logical::false_>(std::move(left), std::move(right));
  }
  if (condition.op == Operator::or_) {
    return short_circuit<Logical::true_>(std::move(left), std::move(right));
  }
  return [left = std::move(left), right = std::move(right)](Frame& frame) {
    const Logical first = left(frame);
    const Logical second = right(frame);
    if (first == Logical::unknown || second == Logical::unknown) return Logical::unknown;
    return logical_of(first != second);
  };
}

/// `x\e = y\e` compares only the attributes that `e` itself declares (ISO 10303-11, 12.2.1.7).
Test Compiler::group_comparison(const Expression& condition) {
  std::vector<AttributeReader> readers;
  for (const express::Attribute* own : mapping::own_attributes(*condition.operand(0).entity)) {
    readers.emplace_back(program_, own, own->symbol);
  }
  return [is_negated = condition.op == Operator::not_equal, readers = std::move(readers),
          left = term(condition.operand(0)),
          right = term(condition.operand(1))](Frame& frame) mutable {
    const Value first = left(frame);
    const Value second = right(frame);
    if (!first.exists() || !second.exists()) return Logical::unknown;
    Logical result = Logical::true_;
    if (!first.is_copy_of(second)) {
      frame.runtime.meter.spend(readers.size());
      for (AttributeReader& reader : readers) {
        const Value value = reader(first);
        result = std::min(result, are_attributes_equal(frame.runtime, value, reader(second)));
      }
    }
    return is_negated ? negation(result) : result;
  };
}

bool Compiler::compares_groups(const Expression& condition) {
  if (!is_operation(condition, Operator::equal) && !is_operation(condition, Operator::not_equal)) {
    return false;
  }
  const Expression& left = condition.operand(0);
  const Expression& right = condition.operand(1);
  return left.kind == ExpressionKind::group && right.kind == ExpressionKind::group &&
         left.entity == right.entity;
}

Test Compiler::comparison(const Expression& condition) {
  if (compares_groups(condition)) return group_comparison(condition);
  return [op = condition.op, left = term(condition.operand(0)),
          right = term(condition.operand(1))](Frame& frame) {
    const Value first = left(frame);
    return compare_values(frame.runtime, op, first, right(frame));
  };
}

Test Compiler::interval(const Expression& condition) {
  return [&condition, parts = terms(condition.operands)](Frame& frame) {
    const Value low = parts[0](frame);
    const Value item = parts[1](frame);
    const Value high = parts[2](frame);
    if (!low.exists() || !high.exists()) return Logical::unknown;
    return std::min(compare_values(frame.runtime, condition.op, low, item),
                    compare_values(frame.runtime, condition.upper_op, item, high));
  };
}

}  // namespace stepdb::rules
