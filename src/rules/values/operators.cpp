#include "rules/values/operators.hpp"

#include <array>
#include <cmath>

#include "rules/values/aggregates.hpp"
#include "rules/values/strings.hpp"

namespace stepdb::rules {
namespace {

using express::Operator;

/// Copying or scanning this many bytes of text counts as a step.
constexpr std::size_t bytes_per_step = 16;

[[noreturn]] void overflow() {
  fail("an integer does not fit in 64 bits");
}

std::int64_t truncated(const Value& number) {
  if (number.is(Kind::integer)) return number.integer();
  if (std::abs(number.real()) >= 0x1p63) overflow();
  return static_cast<std::int64_t>(number.real());
}

std::int64_t product(std::int64_t left, std::int64_t right) {
  std::int64_t result = 0;
  if (__builtin_mul_overflow(left, right, &result)) overflow();
  return result;
}

std::int64_t integer_power(std::int64_t base, std::int64_t exponent) {
  std::int64_t result = 1;
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result = product(result, base);
    if (exponent > 1) base = product(base, base);
  }
  return result;
}

/// DIV rounds down, so that MOD has the divisor's sign.
Value divide_integers(Operator op, std::int64_t left, std::int64_t right) {
  if (right == 0) fail("division by zero");
  if (right == -1) return Value::of_integer(op == Operator::div ? product(left, -1) : 0);
  const bool rounds = left % right != 0 && (left < 0) != (right < 0);
  if (op == Operator::div) return Value::of_integer(left / right - (rounds ? 1 : 0));
  return Value::of_integer(left % right + (rounds ? right : 0));
}

Value calculate_integers(Operator op, std::int64_t left, std::int64_t right) {
  std::int64_t result = 0;
  if (op == Operator::multiply) return Value::of_integer(product(left, right));
  if (op == Operator::power) return Value::of_integer(integer_power(left, right));
  if (op == Operator::add ? __builtin_add_overflow(left, right, &result)
                          : __builtin_sub_overflow(left, right, &result)) {
    overflow();
  }
  return Value::of_integer(result);
}

Value calculate_numbers(Operator op, const Value& left, const Value& right) {
  if (op == Operator::div || op == Operator::mod) {
    return divide_integers(op, truncated(left), truncated(right));
  }
  if (left.is(Kind::integer) && right.is(Kind::integer) && op != Operator::divide &&
      (op != Operator::power || right.integer() >= 0)) {
    return calculate_integers(op, left.integer(), right.integer());
  }
  switch (op) {
    case Operator::add:
      return checked_real(left.real() + right.real());
    case Operator::subtract:
      return checked_real(left.real() - right.real());
    case Operator::multiply:
      return checked_real(left.real() * right.real());
    case Operator::divide:
      if (right.real() == 0) fail("division by zero");
      return checked_real(left.real() / right.real());
    default:
      return checked_real(std::pow(left.real(), right.real()));
  }
}

Value concatenate(Runtime& runtime, Value left, std::string_view right) {
  if (!left.has_cell() || left.cell().references > 1) {
    runtime.meter.spend(left.text().size() / bytes_per_step);
    left = runtime.heap.make_text(left.kind(), left.text());
  }
  runtime.meter.spend(right.size() / bytes_per_step);
  left.cell().append_text(right);
  left.set_shape(0);
  return left;
}

[[noreturn]] void mismatch(Operator op, const Value& left, const Value& right) {
  static constexpr std::array symbols = {"+", "-", "*", "/", "DIV", "MOD", "**"};
  fail(std::string(
           symbols.at(static_cast<std::size_t>(op) - static_cast<std::size_t>(Operator::add))) +
       " cannot take " + kind_name(left) + " and " + kind_name(right));
}

}  // namespace

Value checked_real(double real) {
  if (!std::isfinite(real)) fail("a result is no finite real number");
  return Value::of_real(real);
}

Value calculate(Runtime& runtime, Operator op, Value left, const Value& right) {
  if (left.is_number() && right.is_number()) return calculate_numbers(op, left, right);
  if (!left.exists() || !right.exists()) return {};
  if (left.is_aggregate() || right.is_aggregate()) {
    if (op == Operator::add) return unite(runtime, std::move(left), right);
    if (op == Operator::subtract) return difference(runtime, left, right);
    if (op == Operator::multiply) return intersection(runtime, left, right);
  } else if (op == Operator::add && left.is_text() && left.kind() == right.kind()) {
    return concatenate(runtime, std::move(left), right.text());
  }
  mismatch(op, left, right);
}

Value negative(const Value& number) {
  if (number.is(Kind::real)) return Value::of_real(-number.real());
  if (number.is(Kind::integer)) return Value::of_integer(product(number.integer(), -1));
  if (number.exists()) fail("- cannot take " + kind_name(number));
  return {};
}

Logical to_logical(const Value& value) {
  if (value.is(Kind::logical)) return value.logical();
  if (value.exists()) fail("a condition is " + kind_name(value) + ", not a logical");
  return Logical::unknown;
}

std::optional<std::int64_t> to_integer(const Value& value) {
  if (value.is(Kind::integer)) return value.integer();
  if (!value.exists()) return std::nullopt;
  if (!value.is(Kind::real) || value.real() != std::trunc(value.real())) {
    fail("an index, count or bound is " + kind_name(value) + ", not an integer");
  }
  return truncated(value);
}

Value indexed(Runtime& runtime, const Value& object, const Value& index) {
  if (!object.is_aggregate()) return sliced(runtime, object, index, index);
  const std::optional<std::int64_t> wanted = to_integer(index);
  const std::optional<std::size_t> place =
      wanted ? place_of(runtime, object, *wanted) : std::nullopt;
  return place ? element_at(runtime, object, *place) : Value();
}

Value sliced(Runtime& runtime, const Value& text, const Value& first, const Value& last) {
  const std::optional<std::int64_t> from = to_integer(first);
  const std::optional<std::int64_t> to = to_integer(last);
  if (!text.is_text() || !from || !to) return {};
  runtime.meter.spend(text.text().size() / bytes_per_step);
  const std::optional<std::string_view> part = substring(text.text(), *from, *to);
  if (!part) return {};
  return text.has_cell() ? runtime.heap.make_text(text.kind(), *part)
                         : Value::viewing(text.kind(), *part);
}

}  // namespace stepdb::rules
