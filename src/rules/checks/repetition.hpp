#pragma once

#include <span>

#include "express/schema.hpp"
#include "part21/value.hpp"

namespace stepdb::rules {

/// The first element that is instance equal to an earlier one; null if there is none. `$` equals
/// nothing. It takes O(n log n) time.
const part21::Value* first_repetition(const express::Schema& schema,
                                      std::span<const part21::Value> elements,
                                      const express::Type& element_type);

}  // namespace stepdb::rules
