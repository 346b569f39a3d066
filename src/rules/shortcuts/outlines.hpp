#pragma once

#include <string_view>

#include "express/syntax.hpp"

namespace stepdb::rules {

/// One of the structures that a function may have, by its name in outlines.cpp.
const express::Algorithm& outline_named(std::string_view name);

/// Whether a function of the outlines stands for any expression of its arguments.
inline bool is_hole(const express::Algorithm& function) {
  return function.name.starts_with("any_");
}

}  // namespace stepdb::rules
