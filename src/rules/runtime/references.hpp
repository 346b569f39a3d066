#pragma once

#include <string_view>

#include "rules/runtime/runtime.hpp"

// What refers to an instance. Only stored instances have users, and only stored ones are users.

namespace stepdb::rules {

/// The role that USEDIN's text names; null if there is none. It lasts as long as the runtime.
const graph::Role* find_role(Runtime& runtime, std::string_view name);

/// USEDIN with the role ''.
Value all_users(Runtime& runtime, const Value& target);
/// USEDIN with any other role, as find_role() gave it.
Value users_in_role(Runtime& runtime, const Value& target, const graph::Role* role);
Value used_in(Runtime& runtime, const Value& target, const Value& role);

Value inverse_value(Runtime& runtime, const Value& target, const express::Attribute& inverse,
                    ShapeId shape);
Value roles_of(Runtime& runtime, const Value& target);

}  // namespace stepdb::rules
