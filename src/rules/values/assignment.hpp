#pragma once

#include <span>

#include "rules/runtime/runtime.hpp"

namespace stepdb::rules {

/// One `.attribute`, `[index]` or `[first : last]` of an assignment's target.
struct Qualifier {
  const express::Expression* syntax = nullptr;
  Value first;
  Value last;
};

/// Replaces the part of `whole` that the qualifiers lead to. Nothing that shares a value with
/// `whole` sees the change, and the model never does. A part of `?` stays `?`.
void assign_part(Runtime& runtime, Value& whole, std::span<const Qualifier> qualifiers, Value part);

}  // namespace stepdb::rules
