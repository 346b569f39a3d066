#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "store/connection.hpp"
#include "store/ledger/checksums.hpp"

namespace stepdb::store {

/// Every view that follows from the repository's schemas and types, whatever it has now.
std::vector<ViewChange> expected_views(Connection& repository);

/// Brings the views of these entities, and the ready-made views, into line with the repository's
/// schemas and types: creates, replaces or drops them, in the caller's transaction.
void refresh_views(Connection& repository, std::set<std::string> entity_names);

/// The same for every entity of every schema, and for those of a schema that has just left. One
/// entity's view may rest on another's columns, so this follows any change of schemas.
void refresh_all_views(Connection& repository, std::set<std::string> former_entities = {});

/// The SQL for a repository in which every entity of `schema` has instances.
std::string sql_for_schema(const std::shared_ptr<const express::Schema>& schema);

}  // namespace stepdb::store
