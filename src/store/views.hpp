#pragma once

#include <memory>
#include <set>
#include <string>

#include "store/repository.hpp"

namespace stepdb::store {

/// Brings the views of these entities, and the ready-made views, into line with the repository's
/// schemas and types: creates, replaces or drops them, in the caller's transaction.
void refresh_views(Repository& repository, const std::set<std::string>& entity_names);

/// The same for every entity of every schema.
void refresh_all_views(Repository& repository);

/// The SQL for a repository in which every entity of `schema` has instances.
std::string schema_sql(const std::shared_ptr<const express::Schema>& schema);

}  // namespace stepdb::store
