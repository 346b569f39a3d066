#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "express/syntax.hpp"

// Compares a function with an outline. These differences are looked through:
//   - names, declared entity and simple types, and variables that are never used;
//   - an initial value in place of a first assignment;
//   - BEGIN ... END, and an ELSE after a branch that returns;
//   - `BY 1`, LOINDEX for 1 and HIINDEX for SIZEOF, where a loop counts through a variable;
//   - a test that this variable is not empty, around such a loop.

namespace stepdb::rules {

/// What a function has where its outline calls an `any_` function.
struct Hole {
  const express::Expression* expression = nullptr;
  std::uint32_t frame_size = 0;
  /// Its parts that stand for the call's arguments. It reads no other variable.
  std::map<const express::Expression*, std::uint32_t> arguments;
  std::string spelling;  ///< Equal for holes that are the same but for their arguments.

  /// Whether it looks at its arguments only through TYPEOF.
  bool reads_only_types() const;
};

using Holes = std::map<std::string, Hole, std::less<>>;

/// Nothing if the function does not have the outline's structure.
std::optional<Holes> match_outline(std::string_view outline, const express::Algorithm& function);

}  // namespace stepdb::rules
