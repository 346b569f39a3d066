#pragma once

#include <functional>
#include <string>

#include "express/schema.hpp"
#include "part21/value.hpp"

// A stored value, for people and for programs.

namespace stepdb::cli {

/// As in Part 21, but with strings decoded. `describe` gives the text for a resolved reference.
std::string readable_text(const part21::Value& value,
                          const std::function<std::string(part21::Index)>& describe);

/// In the JSON forms of `eval`. `type` tells logicals from enumerations, and may be null.
std::string json_text(const part21::Value& value, const express::Type* type,
                      const express::Schema& schema);

}  // namespace stepdb::cli
