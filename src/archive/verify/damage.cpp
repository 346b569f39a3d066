#include "archive/verify/damage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "store/errors.hpp"

namespace stepdb::archive {
std::string_view name_of(DamageKind kind) {
  constexpr std::array<std::string_view, 14> names = {
      "file",  "definition", "view",     "log",    "schema", "dictionary", "type",
      "stray", "record",     "original", "pieces", "tables", "findings",   "seal"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string to_string(const Damage& damage) {
  return (damage.model.empty() ? "" : damage.model + ": ") +
         (damage.instance ? fmt::format("#{}: ", *damage.instance) : "") + damage.message;
}

Damage damage_to(const store::StoredModel& model, DamageKind kind, std::string message) {
  return {kind, std::move(message), model.id, model.label()};
}

bool has_damage(const std::vector<Damage>& damages, DamageKind kind,
                std::optional<std::int64_t> model_id) {
  return std::any_of(damages.begin(), damages.end(), [&](const Damage& damage) {
    return damage.kind == kind && model_id.value_or(damage.model_id) == damage.model_id;
  });
}

std::optional<std::string> obstacle_to(const std::function<void()>& work) {
  try {
    work();
    return std::nullopt;
  } catch (const Error& error) {
    if (error.failure() == Failure::machine) throw;
    return store::cause_of(error);
  } catch (const std::exception& exception) {
    if (store::as_error(exception).failure() == Failure::machine) throw;
    return exception.what();
  }
}

bool run_check(std::vector<Damage>& damages, Damage blame, const std::function<void()>& check) {
  const std::optional<std::string> obstacle = obstacle_to(check);
  if (!obstacle) return true;
  blame.message += ": " + *obstacle;
  damages.push_back(std::move(blame));
  return false;
}

}  // namespace stepdb::archive
