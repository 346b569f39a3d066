#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "archive/seal/waivers.hpp"
#include "store/connection.hpp"

namespace stepdb::archive {

/// The canonical form: a line "name: value" for each field that the seal has, but `sha256`.
std::string seal_text(const Seal& seal);

/// Its inverse, without the lists; nothing if `text` is not in canonical form.
std::optional<Seal> parse_seal(std::string_view text);

/// Nothing if the model is not sealed. Its findings are store::load_findings().
std::optional<Seal> load_seal(store::Connection& repository, const StoredModel& model);

/// "waivers", "parts" or "attachments", if those rows are not the ones that `seal`, from
/// load_seal(), was made with.
std::optional<std::string> changed_list_of(store::Connection& repository, const StoredModel& model,
                                           const Seal& seal);

/// Makes the model a sealed one, in the caller's transaction.
void store_seal(store::Connection& repository, const StoredModel& model, const Seal& seal);

}  // namespace stepdb::archive
