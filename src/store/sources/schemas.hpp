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

/// Keeps a schema's text and dictionary, unless the repository has them. If its copy of the text is
/// damaged, this one takes its place.
StoredSchema store_schema(Connection& repository,
                          const std::shared_ptr<const express::Schema>& schema);

std::optional<std::int64_t> find_schema(SQLite::Database& database, const std::string& name,
                                        const std::string& sha256);

/// Whether a schema's name, hash and files are as they were stored.
bool has_intact_text(SQLite::Database& database, std::int64_t id);

/// Makes `schema` the text of the schema with this id, whatever is stored under it.
void put_schema_text(SQLite::Database& database, std::int64_t id, const express::Schema& schema);

/// For a schema that has no rows in the dictionary.
void store_dictionary(SQLite::Database& database, std::int64_t id, const express::Schema& schema);

std::vector<express::Source> load_schema_sources(Connection& repository, std::int64_t id);

/// `search` with the published schemas of the repository, which must outlive the result.
schemas::SchemaSearch with_kept_schemas(schemas::SchemaSearch search, Connection& repository);

/// Removes a schema that no model uses any more, with the tables and views that only it needed.
void drop_schema_if_unused(Connection& repository, std::int64_t id);

}  // namespace stepdb::store
