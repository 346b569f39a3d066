#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "rules/runtime/meter.hpp"
#include "rules/values/value.hpp"

// Strings are UTF-8, and their lengths and indexes count characters.

namespace stepdb::rules {

std::size_t character_count(std::string_view text);

/// The characters `first` to `last`, counting from 1; nothing unless all of them are there.
std::optional<std::string_view> substring(std::string_view text, std::int64_t first,
                                          std::int64_t last);

bool is_like(Meter& meter, std::string_view text, std::string_view pattern);

/// VALUE: the number that the whole text spells, or `?`.
Value parse_number(std::string_view text);

/// FORMAT, by a symbolic format such as '+7.2F', by a picture such as '###.##', or by ''.
std::string format_number(const Value& number, std::string_view format);

}  // namespace stepdb::rules
