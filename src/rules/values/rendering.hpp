#pragma once

#include <string>

#include "rules/runtime/runtime.hpp"

// The forms in which a value leaves the evaluator.

namespace stepdb::rules {

/// As `eval` prints it.
std::string to_json(Runtime& runtime, const Value& value);

/// As the SQL views would hold an attribute of that shape.
Column to_column(Runtime& runtime, const Value& value, const Shape& shape, std::int64_t first_id);

/// Short, on one line, and in the spelling of EXPRESS.
std::string to_brief_text(Runtime& runtime, const Value& value);

/// Appends bytes that are equal exactly when values are instance equal. False if there is a `?` in
/// the value.
bool append_key(Runtime& runtime, const Value& value, std::string& key);

}  // namespace stepdb::rules
