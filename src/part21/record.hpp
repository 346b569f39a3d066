#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "part21/value.hpp"

namespace stepdb::part21 {

/// One `NAME(...)` of a record: a partial entity value, or all of a simple record.
struct Partial {
  std::string_view name;  ///< In upper case; a user-defined entity's starts with '!'.
  std::uint32_t value_count = 0;

  bool operator==(const Partial&) const = default;
};

/// One entity instance, as it was written.
struct Record {
  std::uint64_t number = 0;  ///< Below 2^63.
  std::uint64_t line = 0;
  bool is_complex = false;            ///< Written as `(A(...) B(...))`.
  std::span<const Partial> partials;  ///< In ascending order of name.
  std::span<const Value> values;      ///< Those of all the partials, one partial after another.
  std::size_t text_size = 0;          ///< In bytes, where it comes from a Reader.
};

}  // namespace stepdb::part21
