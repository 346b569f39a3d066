#pragma once

#include "rules/runtime/runtime.hpp"

namespace stepdb::rules {

/// `:=:` or `=`. They differ for entity instances, wherever those stand, and for values that a
/// select holds: A(1.) and B(1.) are the same number, but not the same element of a SET.
enum class Equality : std::uint8_t { instance, value };

Logical are_others_equal(Runtime& runtime, const Value& left, const Value& right,
                         Equality equality);

/// Values of different sorts are not equal. It ends on cyclic data.
inline Logical are_equal(Runtime& runtime, const Value& left, const Value& right,
                         Equality equality) {
  if (left.is(Kind::instance) && right.is(Kind::instance) && equality == Equality::instance) {
    return logical_of(left.instance() == right.instance());
  }
  if (left.is(Kind::string) && right.is(Kind::string) &&
      (left.shape() == 0 || right.shape() == 0)) {
    return logical_of(left.text() == right.text());
  }
  return are_others_equal(runtime, left, right, equality);
}

/// `=` for the values that two instances have for one attribute. There a select's choice of type
/// counts too (ISO 10303-11, 12.2.1.7).
Logical are_attributes_equal(Runtime& runtime, const Value& left, const Value& right);

/// Equal values have equal hashes.
std::uint64_t hash_of(Runtime& runtime, const Value& value, Equality equality);

/// Whether `op`, one of = <> < <= > >=, holds of two numbers.
template <typename Number>
bool holds(express::Operator op, Number left, Number right) {
  switch (op) {
    case express::Operator::equal:
      return left == right;
    case express::Operator::not_equal:
      return left != right;
    case express::Operator::less:
      return left < right;
    case express::Operator::less_equal:
      return left <= right;
    case express::Operator::greater:
      return left > right;
    default:
      return left >= right;
  }
}

/// Any operator from `equal` to `like`. Values that have no order between them give UNKNOWN.
Logical compare(Runtime& runtime, express::Operator op, const Value& left, const Value& right);

}  // namespace stepdb::rules
