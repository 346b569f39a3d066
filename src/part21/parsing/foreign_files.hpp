#pragma once

#include <string_view>

namespace stepdb::part21 {

/// What a file that starts with these bytes is instead of Part 21, and what to do about it, as the
/// rest of a sentence that starts "this is"; or "" if it is no kind that users mistake for STEP.
std::string_view foreign_kind(std::string_view start);

/// Whether `text` starts with a line that version control leaves around a conflict: "<<<<<<<".
bool starts_with_conflict_marker(std::string_view text);

constexpr std::string_view unresolved_conflict =
    "a merge conflict's marker; resolve the conflict, or take one side of it";

}  // namespace stepdb::part21
