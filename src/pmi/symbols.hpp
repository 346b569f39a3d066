#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string_view>

// The names that files use, with the signs that drawings have for them (ISO 1101, ISO 5459,
// ISO 14405-1 and ASME Y14.5).

namespace stepdb::pmi {

struct Symbol {
  std::string_view name;
  std::string_view sign;
};

using Symbols = std::span<const Symbol>;

/// Nothing for a name that the table lacks. Some names have the empty sign.
inline std::optional<std::string_view> sign_of(Symbols table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Symbol::name);
  return found == table.end() ? std::nullopt : std::optional(found->sign);
}

/// By the entity's name without `_tolerance`.
Symbols tolerance_types();
Symbols zone_forms();
/// How a zone lies to the datum that orients it.
Symbols zone_directions();

/// These three are in the order in which a drawing has them.
Symbols tolerance_modifiers();
Symbols datum_modifiers();
Symbols dimension_modifiers();

Symbols size_names();
bool is_location_name(std::string_view name);

}  // namespace stepdb::pmi
