#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "archive/seal/waivers.hpp"
#include "store/connection.hpp"

namespace stepdb::archive {

/// What was stored, and how it was checked. It names nothing that belongs to one repository, so it
/// stays the same in a bag and wherever that is restored.
struct Seal {
  std::string sealed_at;  ///< UTC
  std::string program;    ///< "stepdb 1.0.0"
  std::string original_sha256;
  std::string schema_name;
  std::string schema_sha256;
  std::uint64_t schema_is_core = 0;  ///< 1 for the built-in core, 0 for a published schema.
  std::uint64_t instances = 0;
  std::uint64_t unknown_instances = 0;
  std::uint64_t evaluations = 0;
  std::uint64_t unknown_outcomes = 0;
  std::string tables_sha256;
  std::string findings_sha256;
  std::string waivers_sha256;

  std::string sha256;  ///< Of seal_text().
  std::vector<Waiver> waivers;
};

/// The canonical form: a line "name: value" for each field before `sha256`.
std::string seal_text(const Seal& seal);

/// Its inverse, without the waivers; nothing if `text` is not in canonical form.
std::optional<Seal> parse_seal(std::string_view text);

/// Nothing if the model is not sealed. Its findings are store::load_findings().
std::optional<Seal> load_seal(store::Connection& repository, const store::StoredModel& model);

/// Whether the rows of step_waiver are those that `seal`, from load_seal(), was made with.
bool has_sealed_waivers(store::Connection& repository, const store::StoredModel& model, const Seal& seal);

/// Makes the model a sealed one, in the caller's transaction.
void store_seal(store::Connection& repository, const store::StoredModel& model, const Seal& seal);

}  // namespace stepdb::archive
