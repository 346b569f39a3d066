#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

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

std::string view_checksum(std::string_view sql);

struct ViewChange {
  std::string name;
  std::optional<std::string> sql;  ///< Nothing for a view that was dropped.
};

/// Notes the changes in step_view.
void record_views(SQLite::Database& database, const std::vector<ViewChange>& changes);

}  // namespace stepdb::store
