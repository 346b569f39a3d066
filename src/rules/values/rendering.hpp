#pragma once

#include <string>

#include "rules/runtime/runtime.hpp"
#include "stepdb/value.hpp"

// The forms in which a value leaves the evaluator.

namespace stepdb::rules {

/// Where `declared` is a SELECT, the value carries its type's name. An instance's `_id` is
/// `first_id` plus its index.
stepdb::Value to_public(Runtime& runtime, const Value& value, const Shape& declared,
                        std::int64_t first_id);

/// Short, on one line, and in the spelling of EXPRESS.
std::string to_brief_text(Runtime& runtime, const Value& value);

/// Appends bytes that are equal exactly when values are instance equal. False if there is a `?` in
/// the value.
bool append_key(Runtime& runtime, const Value& value, std::string& key);

}  // namespace stepdb::rules
