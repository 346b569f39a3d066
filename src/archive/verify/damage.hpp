#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/connection.hpp"

namespace stepdb::archive {

/// What is damaged, which decides how it can be repaired.
enum class DamageKind : std::uint8_t {
  file,        ///< SQLite's own structures.
  definition,  ///< The SQL of a table, an index or a trigger, or the type of a stored value.
  view,
  log,
  schema,      ///< A schema's text.
  dictionary,  ///< What is listed about a schema's entities.
  type,        ///< A row of step_type.
  stray,       ///< Rows that belong to nothing.
  record,      ///< What step_model says and the original cannot.
  original,
  pieces,  ///< The compressed form of an original that still decompresses as it should.
  tables,  ///< Whatever is made from the original.
  findings,
  seal,
};

std::string_view name_of(DamageKind kind);

struct Damage {
  DamageKind kind = DamageKind::file;
  std::string message;
  std::int64_t model_id = 0;  ///< 0 if it is not one model's.
  std::string model;          ///< "name@version"
  std::optional<std::uint64_t> instance;
  std::string object;  ///< The name or id of the damaged table, view or type.

  bool operator==(const Damage&) const = default;
};

/// "bracket@1: #12: ..."
std::string to_string(const Damage& damage);

Damage damage_to(const store::StoredModel& model, DamageKind kind, std::string message);

/// Whether there is damage of this kind: to one model, or to anything if none is given.
bool has_damage(const std::vector<Damage>& damages, DamageKind kind,
                std::optional<std::int64_t> model_id = std::nullopt);

/// Runs `work`, and returns what went wrong if it stumbled over stored content. A failure of the
/// machine says nothing about the content, and is thrown on.
std::optional<std::string> obstacle_to(const std::function<void()>& work);

/// Runs a check. If it stumbles, that is damage as `blame` describes, and the result is false.
bool run_check(std::vector<Damage>& damages, Damage blame, const std::function<void()>& check);

}  // namespace stepdb::archive
