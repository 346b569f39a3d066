#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/archive.hpp"
#include "store/connection.hpp"

// The models that a seal binds: its rows of step_bound_part.

namespace stepdb::store {

/// Nothing unless the model is sealed with its parts.
std::optional<std::vector<BoundPart>> load_bound_parts(Connection& repository,
                                                       const StoredModel& model);

/// In the caller's transaction.
void replace_bound_parts(Connection& repository, const StoredModel& model,
                         const std::vector<BoundPart>& parts);

/// The canonical form: a line each, with tabs between the fields.
std::string bound_parts_text(const std::vector<BoundPart>& parts);
/// Its inverse, for a text in that form.
std::vector<BoundPart> parse_bound_parts(std::string_view text);

/// The other models that a model's seal binds, and those that their seals bind, nearest first. One
/// that the repository has lost is left out.
std::vector<StoredModel> bound_models(Connection& repository, const StoredModel& model);

}  // namespace stepdb::store
