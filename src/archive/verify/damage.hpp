#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/archive.hpp"
#include "store/connection.hpp"

namespace stepdb::archive {

Damage damage_to(const StoredModel& model, DamageKind kind, std::string message);

/// Runs `work`, and returns what went wrong if it stumbled over stored content. A failure of the
/// machine says nothing about the content, and is thrown on.
std::optional<std::string> obstacle_to(const std::function<void()>& work);

/// Runs a check. If it stumbles, that is damage as `blame` describes, and the result is false.
bool run_check(std::vector<Damage>& damages, Damage blame, const std::function<void()>& check);

}  // namespace stepdb::archive
