#pragma once

#include <optional>
#include <string_view>

#include "part21/scanning/characters.hpp"
#include "part21/value.hpp"

namespace stepdb::part21 {

/// Adds the digits at `at` to `value`, which may wrap around, and returns their end.
inline char* add_digits(char* at, std::uint64_t& value) {
  std::uint64_t sum = value;
  for (; is_digit(*at); ++at) sum = 10 * sum + static_cast<std::uint64_t>(*at - '0');
  value = sum;
  return at;
}

/// The number that `digits` spell, if it is below 2^63.
std::optional<std::uint64_t> instance_number(std::string_view digits);

/// The same for the digits at `at`, which moves past them.
inline std::optional<std::uint64_t> take_instance_number(char*& at) {
  constexpr std::ptrdiff_t digits_that_fit = 18;
  char* const first = at;
  std::uint64_t number = 0;
  at = add_digits(first, number);
  return at != first && at - first <= digits_that_fit ? number : instance_number({first, at});
}

/// Reads a number that is spelt by the standard and fits, and moves `at` past it; otherwise gives
/// $. What follows is not looked at.
Value take_number(char*& at);

/// The number that all of `word` means, as C, Fortran or a person would spell it: 2e-07, .5, 1.D3,
/// 2.5E+12., - 1. One that is too small for a double is zero; one that is too large is nothing.
std::optional<Value> loose_number(std::string_view word);

}  // namespace stepdb::part21
