#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "express/schema.hpp"
#include "part21/value.hpp"

namespace stepdb::mapping {

/// A value is written as its attribute's first declaration says. A redeclaration only narrows what
/// it may be, so there a select's typed value is looked into.
enum class Declaration : std::uint8_t { first, narrowing };

/// Why `value` is not of `type`, as words to follow the attribute's name; nothing if it is.
std::optional<std::string> value_misfit(const express::Schema& schema, const part21::Value& value,
                                        const express::Type& type, Declaration declaration);

/// The same words for the first dangling reference in a value whose type is not known.
std::optional<std::string> dangling_reference_in(const part21::Value& value);

}  // namespace stepdb::mapping
