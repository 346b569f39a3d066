#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "schemas/schema_finder.hpp"
#include "store/connection.hpp"

// The schemas that a repository keeps: their text, and the dictionary made from it.

namespace stepdb::store {

struct StoredSchema {
  std::int64_t id = 0;
  bool is_new = false;
};

/// Keeps a schema's text and dictionary, unless the repository has them.
StoredSchema store_schema(Connection& repository,
                          const std::shared_ptr<const express::Schema>& schema);

/// Its two halves, for a schema whose rows of those tables have been deleted.
void store_schema_files(SQLite::Database& database, std::int64_t id, const express::Schema& schema);
void store_dictionary(SQLite::Database& database, std::int64_t id, const express::Schema& schema);

std::vector<express::Source> load_schema_sources(Connection& repository, std::int64_t id);

/// `search` with the published schemas of the repository, which must outlive the result.
schemas::SchemaSearch with_kept_schemas(schemas::SchemaSearch search, Connection& repository);

/// Removes a schema that no model uses any more, with the tables and views that only it needed.
void drop_schema_if_unused(Connection& repository, std::int64_t id);

}  // namespace stepdb::store
