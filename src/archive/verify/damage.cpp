#include "archive/verify/damage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "store/errors.hpp"

namespace stepdb::archive {
Damage damage_to(const StoredModel& model, DamageKind kind, std::string message) {
  return {kind, std::move(message), model.id, model.label()};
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

namespace stepdb {

std::string_view name_of(DamageKind kind) {
  constexpr std::array<std::string_view, 17> names = {
      "file",     "definition", "view",     "log",        "schema",   "dictionary",
      "type",     "stray",      "record",   "original",   "pieces",   "tables",
      "findings", "seal",       "measures", "attachment", "signature"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string to_string(const Damage& damage) {
  return (damage.model.empty() ? "" : damage.model + ": ") +
         (damage.instance ? fmt::format("#{}: ", *damage.instance) : "") + damage.message;
}

bool has_damage(const std::vector<Damage>& damages, DamageKind kind,
                std::optional<std::int64_t> model_id) {
  return std::any_of(damages.begin(), damages.end(), [&](const Damage& damage) {
    return damage.kind == kind && model_id.value_or(damage.model_id) == damage.model_id;
  });
}

std::vector<StoredModel> Verification::intact_models() const {
  std::set<std::int64_t> damaged;
  for (const Damage& damage : damages) damaged.insert(damage.model_id);
  std::vector<StoredModel> intact = models;
  std::erase_if(intact, [&](const StoredModel& model) { return damaged.contains(model.id); });
  return intact;
}

bool Verification::is_trusted() const {
  std::set<std::int64_t> sealed;
  std::set<std::int64_t> trusted;
  for (const Attestation& each : attestations) {
    if (each.state != Attestation::State::not_sealed) sealed.insert(each.model_id);
    if (each.state == Attestation::State::trusted) trusted.insert(each.model_id);
  }
  return damages.empty() && !sealed.empty() && sealed == trusted;
}

std::vector<Damage> RepairResult::repaired() const {
  std::set<std::string> left;
  for (const Damage& damage : after.damages) left.insert(to_string(damage));
  std::vector<Damage> gone = before.damages;
  std::erase_if(gone, [&](const Damage& damage) { return left.contains(to_string(damage)); });
  return gone;
}

}  // namespace stepdb
