#pragma once

#include <optional>

#include "rules/runtime/runtime.hpp"

// The operators and built-in functions that give something other than a logical. All of them give
// `?` for `?`.

namespace stepdb::rules {

/// Any operator from `add` to `power`. It changes `left` in place where nothing shares it.
Value calculate(Runtime& runtime, express::Operator op, Value left, const Value& right);
Value negative(const Value& number);
/// A real that an operation gave; it fails if that is not finite.
Value checked_real(double real);

/// A condition's value: `?` is UNKNOWN.
Logical to_logical(const Value& value);
/// An index, count or bound; nothing for `?`.
std::optional<std::int64_t> to_integer(const Value& value);

/// `object[index]` and `object[first : last]`; `?` where that is out of range.
Value indexed(Runtime& runtime, const Value& object, const Value& index);
Value sliced(Runtime& runtime, const Value& text, const Value& first, const Value& last);

using UnaryFunction = Value (*)(Runtime&, const Value&);
using BinaryFunction = Value (*)(Runtime&, const Value&, const Value&);

/// The built-in functions of one argument, and of two.
UnaryFunction unary_function(express::Builtin builtin);
BinaryFunction binary_function(express::Builtin builtin);

/// The built-in procedures.
void insert_element(Runtime& runtime, Value& list, Value element, const Value& after);
void remove_element(Runtime& runtime, Value& list, const Value& index);

}  // namespace stepdb::rules
