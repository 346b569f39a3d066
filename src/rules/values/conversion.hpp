#pragma once

#include <optional>
#include <span>

#include "rules/runtime/runtime.hpp"

// How a value takes on a declared type: when it is read from the model, assigned, passed or
// returned.

namespace stepdb::rules {

Value read_other(Runtime& runtime, const part21::Value& stored, const Shape& shape);

/// A value of the model. One that does not fit its shape is `?`: it has a finding of its own.
inline Value read(Runtime& runtime, const part21::Value& stored, const Shape& shape) {
  if (shape.kind == express::TypeKind::entity && stored.is_resolved()) {
    return Value::of_instance(stored.target());
  }
  return read_other(runtime, stored, shape);
}

/// The first index of each level of nested arrays, where the declaration has to compute it.
using FirstIndexes = std::span<const std::optional<std::int64_t>>;

/// Whether convert() can change anything.
bool needs_conversion(const Shape& shape);

/// Gives a value the aggregate kind, first index and defined type of a declaration. It keeps a
/// defined type that is more special. A value of another sort altogether stays as it is, but one
/// of an integer's sort becomes a real where that is declared.
void convert(Runtime& runtime, Value& value, const Shape& shape, FirstIndexes first_indexes = {});

}  // namespace stepdb::rules
