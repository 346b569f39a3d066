#include "store/ledger/checksums.hpp"

#include <initializer_list>

#include "base/digest.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

constexpr std::size_t checksum_digits = 16;

/// Hashes every value that the queries give for `key`, as its length, a colon and its bytes.
std::string checksum_of_rows(SQLite::Database& database, std::int64_t key,
                             std::initializer_list<const char*> queries) {
  Digest digest;
  for (const char* sql : queries) {
    for (SQLite::Statement rows = prepare(database, sql, key); rows.executeStep();) {
      for (int column = 0; column < rows.getColumnCount(); ++column) {
        const std::string value = rows.getColumn(column).getString();
        digest.add(rows.isColumnNull(column) ? ":" : std::to_string(value.size()) + ':');
        digest.add(value);
      }
    }
  }
  return digest.finish().substr(0, checksum_digits);
}

}  // namespace

std::string pieces_checksum(SQLite::Database& database, std::int64_t model_id) {
  return checksum_of_rows(database, model_id,
                          {"SELECT piece, zstd FROM step_original WHERE model = ? ORDER BY piece"});
}

std::string files_checksum(SQLite::Database& database, std::int64_t schema_id) {
  return checksum_of_rows(
      database, schema_id,
      {"SELECT name, sha256, is_core FROM step_schema WHERE id = ?",
       "SELECT position, name, zstd FROM step_schema_file WHERE schema = ? ORDER BY position"});
}

std::string dictionary_checksum(SQLite::Database& database, std::int64_t schema_id) {
  return checksum_of_rows(
      database, schema_id,
      {"SELECT * FROM step_entity WHERE schema = ? ORDER BY name",
       "SELECT * FROM step_supertype WHERE schema = ? ORDER BY entity, position",
       "SELECT * FROM step_attribute WHERE schema = ? ORDER BY entity, position"});
}

std::string view_checksum(std::string_view sql) {
  return sha256(sql).substr(0, checksum_digits);
}

void record_views(SQLite::Database& database, const std::vector<ViewChange>& changes) {
  SQLite::Statement replace(database, "REPLACE INTO step_view VALUES (?, ?)");
  SQLite::Statement drop(database, "DELETE FROM step_view WHERE name = ?");
  for (const auto& [name, sql] : changes) {
    (sql ? reset_with(replace, name, view_checksum(*sql)) : reset_with(drop, name)).exec();
  }
}

}  // namespace stepdb::store
