#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "mapping/population.hpp"
#include "rules/evaluator.hpp"

// Which values a type holds, its WHERE rules aside.

namespace stepdb::rules {

/// Whether a value is written in the form that `type`, which is not of kind `defined`, asks for.
bool has_form_of(const part21::Value& value, const express::Type& type);

/// Whether an entity type or a select holds instances of that type.
bool holds(const express::Type& type, const mapping::InstanceType& instance_type);
/// Whether a defined type or a select holds values that are written as `written(...)`.
bool holds(const express::Type& type, const express::DefinedType& written);

/// The characters of a string, or the bits of a binary.
std::int64_t width_of(const part21::Value& value);

/// The number of elements, users or characters that a type allows, for one instance.
struct Range {
  std::int64_t least = 0;
  std::optional<std::int64_t> most;

  bool is_exceeded_by(std::int64_t count) const { return most && count > *most; }
  bool contains(std::int64_t count) const { return count >= least && !is_exceeded_by(count); }
  /// "exactly 1", "at least 2", "at most 3" or "2 to 3".
  std::string describe() const;
};

/// From an aggregate's bounds, or a string's or binary's width. Any other type has exactly one.
Result<Range> range_of(const express::Type& type, Evaluator& evaluator, Index instance);

}  // namespace stepdb::rules
