#include "archive/repair/rebuild.hpp"

#include <fmt/format.h>

#include "archive/verify/definitions.hpp"
#include "store/errors.hpp"
#include "store/file/database_file.hpp"
#include "store/guards.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/sources/original.hpp"
#include "store/sources/origins.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"
#include "store/writing/model_rows.hpp"

namespace stepdb::archive {
namespace {

/// No statement of SQLite can change a table's SQL and leave its rows alone.
void overwrite_sql(SQLite::Database& database, const std::string& name, const std::string& sql) {
  const auto version = store::select_integer(database, "PRAGMA schema_version").value_or(0);
  database.exec("PRAGMA writable_schema = ON");
  store::prepare(database, "UPDATE sqlite_master SET sql = ? WHERE name = ?", sql, name).exec();
  database.exec(
      fmt::format("PRAGMA schema_version = {}; PRAGMA writable_schema = RESET", version + 1));
}

void rebuild_definition(SQLite::Database& database, const Definitions& stored,
                        const std::string& name, const Definition& expected) {
  const auto found = stored.find(name);
  if (found != stored.end()) {
    if (found->second.sql == expected.sql) return;
    if (expected.type == "table") {
      // The same length means changed bytes. After ALTER TABLE the rows have another shape.
      if (found->second.sql.size() != expected.sql.size()) return;
      return overwrite_sql(database, name, expected.sql);
    }
    database.exec(fmt::format("DROP {} IF EXISTS {}", expected.type, store::sql_name(name)));
  }
  database.exec(expected.sql);
}

void correct_storage_classes(SQLite::Database& database, const std::string& table) {
  for (const StoredColumn& column : columns_of(database, table)) {
    database.exec(fmt::format("UPDATE OR IGNORE {0} SET {1} = CAST({1} AS {2}) WHERE {3}", table,
                              store::sql_name(column.name), column.type,
                              mistyped_condition(table, column)));
  }
}

}  // namespace

std::unique_ptr<store::Connection> blank_repository(const std::string& path,
                                                    const std::string& folder) {
  std::unique_ptr<SQLite::Database> database = store::open_nameless(folder);
  store::apply_migrations(*database, 0);
  database->exec("DELETE FROM step_log; DELETE FROM sqlite_sequence");
  return std::make_unique<store::Connection>(path, std::move(database));
}

void set_counter(SQLite::Database& database, const std::string& table, std::int64_t count) {
  store::prepare(database, "DELETE FROM sqlite_sequence WHERE name = ?", table).exec();
  store::prepare(database, "INSERT INTO sqlite_sequence VALUES (?, ?)", table, count).exec();
}

void rebuild_own_definitions(store::Connection& repository) {
  SQLite::Database& database = repository.database();
  const Definitions own = own_definitions(repository);
  // Each kind may need those before it, and dropping a view drops its triggers.
  for (const std::string_view type : {"table", "index", "view", "trigger"}) {
    const Definitions stored = stored_definitions(database);
    for (const auto& [name, definition] : own) {
      if (definition.type != type) continue;
      rebuild_definition(database, stored, name, definition);
      if (type == "table" && has_typed_columns(name)) correct_storage_classes(database, name);
    }
  }
  const Definitions stored = stored_definitions(database);
  for (const auto& [name, sql] : store::guard_triggers(database)) {
    rebuild_definition(database, stored, name, {"trigger", sql});
  }
}

void rebuild_record(store::Connection& repository, std::int64_t model_id,
                    std::optional<std::int64_t> schema_id) {
  SQLite::Database& database = repository.database();
  store::Facts facts = store::logged_facts(repository, model_id);
  if (!schema_id)
    schema_id = store::find_schema(database, facts["schema_name"], facts["schema_sha256"]);
  if (!schema_id) throw store::damage("the schema " + facts["schema_name"] + " is missing");
  // Its row may stand under another id.
  store::prepare(database, "DELETE FROM step_model WHERE sha256 = ? AND id <> ?", facts["sha256"],
                 model_id)
      .exec();
  store::prepare(
      database,
      "INSERT INTO step_model (id, schema, schema_name, name, version, sha256, first_id,"
      " last_id, status, source_name, encoding, imported_at, instances, source_size)"
      " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?8 - ?7 + 1, 0)"
      " ON CONFLICT (id) DO UPDATE SET (schema, name, version, sha256, first_id, last_id,"
      " status, source_name, encoding, imported_at)"
      " = (?2, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)",
      model_id, *schema_id, facts["schema_name"], facts["name"], facts["version"], facts["sha256"],
      facts["first_id"], facts["last_id"], facts["status"], facts["source_name"], facts["encoding"],
      facts["imported_at"])
      .exec();
  store::set_soundness(
      repository, model_id,
      facts["sound"].empty() ? std::nullopt : std::optional(facts["sound"] == "1"));
  if (facts.contains("short_names")) return;
  store::prepare(database, "UPDATE step_envelope SET short_names = '{}' WHERE model = ?", model_id)
      .exec();
}

bool drop_changed_folder(store::Connection& repository, const StoredModel& model) {
  store::Facts stored = store::facts_of(repository, model, store::FactScope::all);
  store::Facts logged = store::logged_facts(repository, model.id);
  if (stored["folder"] == logged["folder"] && stored["known_files"] == logged["known_files"])
    return false;
  store::delete_origin(repository, model);
  return true;
}

void rebuild_dictionary(store::Connection& repository, std::int64_t schema_id) {
  SQLite::Database& database = repository.database();
  const auto schema = repository.schema(schema_id, express::Depth::declarations);
  for (const char* table : {"step_entity", "step_supertype", "step_attribute"}) {
    store::prepare(database, fmt::format("DELETE FROM {} WHERE schema = ?", table), schema_id)
        .exec();
  }
  store::store_dictionary(database, schema_id, *schema);
}

std::vector<Finding> rebuild_model(store::Connection& repository, StoredModel& model,
                                   const store::Reading& reading, const Progress& progress) {
  SQLite::Database& database = repository.database();
  model.instances = reading.survey.instance_count;
  if (model.last_id - model.first_id + 1 != model.instances) {
    throw store::damage("the range of ids of " + model.label() + " does not fit its original");
  }
  store::delete_model_rows(repository, model);
  store::prepare(database, "UPDATE step_model SET instances = ?, source_size = ? WHERE id = ?",
                 model.instances, reading.input.size(), model.id)
      .exec();
  return store::write_model_rows(repository, model, reading, progress);
}

void replace_original(store::Connection& repository, const StoredModel& model,
                      const Input& original) {
  store::prepare(repository.database(), "DELETE FROM step_original WHERE model = ?", model.id)
      .exec();
  store::OriginalWriter(original).store(repository, model);
}

}  // namespace stepdb::archive
