#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "rules/runtime/entities.hpp"
#include "rules/runtime/references.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/comparison.hpp"
#include "rules/values/operators.hpp"
#include "rules/values/strings.hpp"

namespace stepdb::rules {
namespace {

using express::Builtin;

/// False for `?`; it fails for any other value that is not of the wanted sort.
bool is_given(const Value& argument, bool is_wanted, const char* wanted) {
  if (!is_wanted && argument.exists()) {
    fail("a built-in function is given " + kind_name(argument) + " for " + wanted);
  }
  return is_wanted;
}

bool is_given_number(const Value& argument) {
  return is_given(argument, argument.is_number(), "a number");
}

bool is_given_text(const Value& argument) {
  return is_given(argument, argument.is_text(), "a string or a binary");
}

template <double (*function)(double)>
Value of_real(Runtime& /*runtime*/, const Value& number) {
  if (!is_given_number(number)) return {};
  const double result = function(number.real());
  if (!std::isfinite(result)) fail("a number is outside the domain of a built-in function");
  return Value::of_real(result);
}

Value absolute(Runtime& /*runtime*/, const Value& number) {
  if (!is_given_number(number)) return {};
  return std::signbit(number.real()) ? negative(number) : number;
}

/// The angle whose tangent is `rise` / `run`, from -PI/2 to PI/2.
Value arc_tangent(Runtime& /*runtime*/, const Value& rise, const Value& run) {
  if (!is_given_number(rise) || !is_given_number(run)) return {};
  if (run.real() != 0) return Value::of_real(std::atan(rise.real() / run.real()));
  if (rise.real() == 0) fail("ATAN is given two zeros");
  return Value::of_real(std::copysign(std::numbers::pi / 2, rise.real()));
}

Value odd(Runtime& /*runtime*/, const Value& number) {
  const std::optional<std::int64_t> integer = to_integer(number);
  return Value::of_logical(integer ? logical_of(*integer % 2 != 0) : Logical::unknown);
}

Value exists(Runtime& /*runtime*/, const Value& value) {
  return Value::of_logical(logical_of(value.exists()));
}

Value substitute(Runtime& /*runtime*/, const Value& value, const Value& otherwise) {
  return value.exists() ? value : otherwise;
}

Value length(Runtime& /*runtime*/, const Value& text) {
  return is_given_text(text) ? Value::of_size(character_count(text.text())) : Value();
}

Value number_in(Runtime& /*runtime*/, const Value& text) {
  return is_given_text(text) ? parse_number(text.text()) : Value();
}

Value formatted(Runtime& runtime, const Value& number, const Value& format) {
  if (!is_given_number(number) || !is_given_text(format)) return {};
  return runtime.heap.make_text(Kind::string, format_number(number, format.text()));
}

// A select may hold an aggregate or something else, so the functions below give `?` for the latter.

Value size_of(Runtime& /*runtime*/, const Value& aggregate) {
  return aggregate.is_aggregate() ? Value::of_size(aggregate.size()) : Value();
}

Value low_index(Runtime& runtime, const Value& aggregate) {
  return aggregate.is_aggregate() ? Value::of_integer(first_index(runtime, aggregate)) : Value();
}

Value high_index(Runtime& runtime, const Value& aggregate) {
  if (!aggregate.is(Kind::array)) return size_of(runtime, aggregate);
  return calculate(runtime, express::Operator::add, low_index(runtime, aggregate),
                   Value::of_integer(static_cast<std::int64_t>(aggregate.size()) - 1));
}

Value low_bound(Runtime& runtime, const Value& aggregate) {
  if (!aggregate.is_aggregate() || aggregate.is(Kind::array)) return low_index(runtime, aggregate);
  const express::Type* declared = runtime.schema_facts.shape(aggregate.shape()).type;
  return Value::of_integer(declared != nullptr ? declared->lower.constant.value_or(0) : 0);
}

Value high_bound(Runtime& runtime, const Value& aggregate) {
  if (!aggregate.is_aggregate() || aggregate.is(Kind::array)) return high_index(runtime, aggregate);
  const express::Type* declared = runtime.schema_facts.shape(aggregate.shape()).type;
  if (declared == nullptr || !declared->upper.constant) return {};
  return Value::of_integer(*declared->upper.constant);
}

Value value_in(Runtime& runtime, const Value& aggregate, const Value& wanted) {
  if (!aggregate.is_aggregate() || !wanted.exists()) return Value::of_logical(Logical::unknown);
  Logical result = Logical::false_;
  for (std::size_t place = 0; place < aggregate.size() && result != Logical::true_; ++place) {
    runtime.meter.spend();
    result = std::max(
        result, are_equal(runtime, element_at(runtime, aggregate, place), wanted, Equality::value));
  }
  return Value::of_logical(result);
}

Value value_unique(Runtime& runtime, const Value& aggregate) {
  if (!aggregate.is_aggregate()) return Value::of_logical(Logical::unknown);
  Logical result = Logical::true_;
  std::multimap<std::uint64_t, Value> seen;
  for (std::size_t place = 0; place < aggregate.size() && result != Logical::false_; ++place) {
    runtime.meter.spend();
    Value element = element_at(runtime, aggregate, place);
    if (!element.exists()) {
      result = Logical::unknown;
      continue;
    }
    const std::uint64_t hash = hash_of(runtime, element, Equality::value);
    for (auto [other, end] = seen.equal_range(hash); other != end; ++other) {
      runtime.meter.spend();
      result =
          std::min(result, negation(are_equal(runtime, element, other->second, Equality::value)));
    }
    seen.emplace(hash, std::move(element));
  }
  return Value::of_logical(result);
}

/// The list's elements and a position among them, which must be from `least` to their count.
std::pair<Cell&, std::int64_t> open_list(Runtime& runtime, Value& list, const Value& position,
                                         std::int64_t least) {
  if (!list.is_aggregate()) fail("INSERT or REMOVE is given " + kind_name(list) + " for a list");
  const std::int64_t place = to_integer(position).value_or(-1);
  if (place < least || static_cast<std::size_t>(place) > list.size()) {
    fail("the position for INSERT or REMOVE is outside the list");
  }
  runtime.meter.spend((list.size() - static_cast<std::size_t>(place)) / 4);
  Cell& cell = own_elements(runtime, list);
  cell.index.reset();
  return {cell, place};
}

}  // namespace

UnaryFunction unary_function(Builtin builtin) {
  static const std::map<Builtin, UnaryFunction> functions = {
      {Builtin::abs, absolute},         {Builtin::acos, of_real<::acos>},
      {Builtin::asin, of_real<::asin>}, {Builtin::blength, length},
      {Builtin::cos, of_real<::cos>},   {Builtin::exists, exists},
      {Builtin::exp, of_real<::exp>},   {Builtin::hibound, high_bound},
      {Builtin::hiindex, high_index},   {Builtin::length, length},
      {Builtin::lobound, low_bound},    {Builtin::log, of_real<::log>},
      {Builtin::log2, of_real<::log2>}, {Builtin::log10, of_real<::log10>},
      {Builtin::loindex, low_index},    {Builtin::odd, odd},
      {Builtin::rolesof, roles_of},     {Builtin::sin, of_real<::sin>},
      {Builtin::sizeof_, size_of},      {Builtin::sqrt, of_real<::sqrt>},
      {Builtin::tan, of_real<::tan>},   {Builtin::typeof_, type_of},
      {Builtin::value, number_in},      {Builtin::value_unique, value_unique},
  };
  return functions.at(builtin);
}

BinaryFunction binary_function(Builtin builtin) {
  static const std::map<Builtin, BinaryFunction> functions = {
      {Builtin::atan, arc_tangent}, {Builtin::format, formatted},  {Builtin::nvl, substitute},
      {Builtin::usedin, used_in},   {Builtin::value_in, value_in},
  };
  return functions.at(builtin);
}

void insert_element(Runtime& runtime, Value& list, Value element, const Value& after) {
  if (!list.exists()) return;
  const auto [cell, place] = open_list(runtime, list, after, 0);
  convert(runtime, element, *runtime.schema_facts.shape(list.shape()).element);
  cell.append(std::move(element));
  std::rotate(cell.items.begin() + place, cell.items.end() - 1, cell.items.end());
}

void remove_element(Runtime& runtime, Value& list, const Value& index) {
  if (!list.exists()) return;
  const auto [cell, place] = open_list(runtime, list, index, 1);
  cell.items.erase(cell.items.begin() + place - 1);
}

}  // namespace stepdb::rules
