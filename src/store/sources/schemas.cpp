#include "store/sources/schemas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/io/compression.hpp"
#include "base/text.hpp"
#include "store/guards.hpp"
#include "store/ledger/checksums.hpp"
#include "store/ledger/log.hpp"
#include "store/sql.hpp"
#include "store/views/views.hpp"

namespace stepdb::store {
namespace {

constexpr std::size_t largest_schema_file = 1'000'000'000;

void store_attributes(SQLite::Statement& insert, std::int64_t id, const express::Entity& entity) {
  constexpr std::array<std::string_view, 3> kinds = {"explicit", "derived", "inverse"};
  for (std::size_t position = 0; position < entity.attributes.size(); ++position) {
    const express::Attribute& attribute = *entity.attributes[position];
    std::optional<std::string> redeclares;
    if (attribute.original != &attribute) {
      redeclares = attribute.original->owner->name + '.' + attribute.original->name;
    }
    reset_with(insert, id, entity.name, position, attribute.name,
               kinds.at(static_cast<std::size_t>(attribute.kind)),
               express::to_string(*attribute.type), attribute.is_optional, redeclares)
        .exec();
  }
}

}  // namespace

std::optional<std::int64_t> find_schema(SQLite::Database& database, const std::string& name,
                                        const std::string& sha256) {
  return select_integer(database, "SELECT id FROM step_schema WHERE sha256 = ? AND name = ?",
                        sha256, name);
}

bool has_intact_text(SQLite::Database& database, std::int64_t id) {
  return select_integer(database, "SELECT 1 FROM step_schema WHERE id = ? AND files_checksum = ?",
                        id, files_checksum(database, id))
      .has_value();
}

void put_schema_text(SQLite::Database& database, std::int64_t id, const express::Schema& schema) {
  prepare(database,
          "INSERT INTO step_schema (id, name, sha256, is_core) VALUES (?1, ?2, ?3, ?4)"
          " ON CONFLICT (id) DO UPDATE SET (name, sha256, is_core) = (?2, ?3, ?4)",
          id, schema.name(), schema.digest(), schema.is_partial())
      .exec();
  prepare(database, "DELETE FROM step_schema_file WHERE schema = ?", id).exec();
  SQLite::Statement files(database, "INSERT INTO step_schema_file VALUES (?, ?, ?, ?)");
  int position = 0;
  for (const express::Source& source : schema.sources()) {
    const std::string name = well_formed(std::filesystem::path(source.name).filename().string());
    reset_with(files, id, position++, name, Blob{compress(source.bytes)}).exec();
  }
  prepare(database, "UPDATE step_schema SET files_checksum = ? WHERE id = ?",
          files_checksum(database, id), id)
      .exec();
}

void store_dictionary(SQLite::Database& database, std::int64_t id, const express::Schema& schema) {
  SQLite::Statement entities(database, "INSERT INTO step_entity VALUES (?, ?, ?)");
  SQLite::Statement supertypes(database, "INSERT INTO step_supertype VALUES (?, ?, ?, ?)");
  SQLite::Statement attributes(database,
                               "INSERT INTO step_attribute VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
  // Sorted, so that pages are filled; and where two SCHEMAs declare one name, the first counts.
  std::map<std::string_view, const express::Entity*> by_name;
  for (const express::Entity* entity : schema.entities()) by_name.emplace(entity->name, entity);
  for (const auto& [name, entity] : by_name) {
    reset_with(entities, id, name, entity->is_abstract).exec();
    for (std::size_t position = 0; position < entity->supertypes.size(); ++position) {
      reset_with(supertypes, id, name, position, entity->supertypes[position]->name).exec();
    }
    store_attributes(attributes, id, *entity);
  }
  prepare(database, "UPDATE step_schema SET dictionary_checksum = ? WHERE id = ?",
          dictionary_checksum(database, id), id)
      .exec();
}

StoredSchema store_schema(Connection& repository,
                          const std::shared_ptr<const express::Schema>& schema) {
  SQLite::Database& database = repository.database();
  repository.remember(schema);
  if (const auto known = find_schema(database, schema->name(), schema->digest())) {
    if (has_intact_text(database, *known)) return {*known, false};
    put_schema_text(database, *known, *schema);
    const std::string summary =
        fmt::format("the stored text of schema {} was damaged, and is replaced", schema->name());
    append_log(repository, Action::repair, std::nullopt, summary);
    repository.warnings.push_back(
        {Severity::warning, {repository.path()}, codes::repaired, summary});
    return {*known, false};
  }
  const std::int64_t id =
      select_integer(database, "SELECT max(id) FROM step_schema").value_or(0) + 1;
  put_schema_text(database, id, *schema);
  store_dictionary(database, id, *schema);
  return {id, true};
}

std::vector<express::Source> load_schema_sources(Connection& repository, std::int64_t id) {
  SQLite::Statement rows =
      prepare(repository.database(),
              "SELECT name, zstd FROM step_schema_file WHERE schema = ? ORDER BY position", id);
  std::vector<express::Source> sources;
  while (rows.executeStep()) {
    sources.push_back({rows.getColumn(0).getString(),
                       decompress(rows.getColumn(1).getString(), largest_schema_file)});
  }
  return sources;
}

schemas::SchemaSearch with_kept_schemas(schemas::SchemaSearch search, Connection& repository) {
  SQLite::Statement rows(repository.database(),
                         "SELECT id, name FROM step_schema WHERE NOT is_core ORDER BY id");
  while (rows.executeStep()) {
    const std::int64_t id = rows.getColumn(0).getInt64();
    search.kept.push_back({rows.getColumn(1).getString(),
                           [&repository, id] { return load_schema_sources(repository, id); }});
  }
  return search;
}

void drop_schema_if_unused(Connection& repository, std::int64_t id) {
  SQLite::Database& database = repository.database();
  if (select_integer(database, "SELECT 1 FROM step_model WHERE schema = ?", id)) return;
  const auto names = select_texts(database, "SELECT name FROM step_entity WHERE schema = ?", id);
  const std::vector<std::string> tables = entity_tables(database);
  for (const char* sql : {
           "DELETE FROM step_type_entity WHERE type IN (SELECT id FROM step_type WHERE schema = ?)",
           "DELETE FROM step_type WHERE schema = ?",
           "DELETE FROM step_attribute WHERE schema = ?",
           "DELETE FROM step_supertype WHERE schema = ?",
           "DELETE FROM step_entity WHERE schema = ?",
           "DELETE FROM step_schema_file WHERE schema = ?",
           "DELETE FROM step_schema WHERE id = ?",
       }) {
    prepare(database, sql, id).exec();
  }
  for (const std::string& table : tables) {
    const std::string entity = table.substr(1);
    if (std::find(names.begin(), names.end(), entity) != names.end() &&
        !select_integer(database, "SELECT 1 FROM step_type_entity WHERE entity = ?", entity)) {
      database.exec("DROP TABLE " + sql_name(table));
    }
  }
  refresh_all_views(repository, {names.begin(), names.end()});
}

}  // namespace stepdb::store
