#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "part21/value.hpp"

namespace stepdb::part21 {

/// One `NAME(...)` of a record.
struct Part {
  std::string_view name;  ///< In upper case; a user-defined entity's starts with '!'.
  std::uint32_t value_count = 0;

  bool operator==(const Part&) const = default;
};

/// One entity instance, as it was written.
struct Record {
  std::uint64_t number = 0;  ///< Below 2^63.
  std::uint64_t line = 0;
  bool is_complex = false;        ///< Written as `(A(...) B(...))`.
  std::span<const Part> parts;    ///< In ascending order of name.
  std::span<const Value> values;  ///< Those of all the parts, one part after another.
};

}  // namespace stepdb::part21
