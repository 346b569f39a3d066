#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace SQLite {
class Database;
}

// Checksums of what is stored in a form that another version of the program, or of zstd, might
// write differently. It can be held against these, but not against a copy that is made anew.

namespace stepdb::store {

/// Of a model's rows of step_original.
std::string pieces_checksum(SQLite::Database& database, std::int64_t model_id);

/// What the columns of step_schema with these names must hold.
std::string files_checksum(SQLite::Database& database, std::int64_t schema_id);
std::string dictionary_checksum(SQLite::Database& database, std::int64_t schema_id);

/// Sets those two columns, once the schema's other rows are stored.
void record_schema(SQLite::Database& database, std::int64_t schema_id);

std::string view_checksum(std::string_view sql);

/// Notes in step_view that a view was created, or dropped if there is no `sql`.
void record_view(SQLite::Database& database, const std::string& name,
                 const std::optional<std::string>& sql);

}  // namespace stepdb::store
