#pragma once

#include <optional>
#include <string_view>

#include "part21/value.hpp"

namespace stepdb::part21 {

/// Reads a number that is spelt by the standard and fits, and moves `at` past it. What follows is
/// not looked at.
std::optional<Value> take_number(char*& at);

/// The number that all of `word` means, as C, Fortran or a person would spell it: 2e-07, .5, 1.D3,
/// 2.5E+12., - 1. One that is too small for a double is zero; one that is too large is nothing.
std::optional<Value> loose_number(std::string_view word);

}  // namespace stepdb::part21
