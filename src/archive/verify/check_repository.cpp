#include "archive/verify/check_repository.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "archive/verify/definitions.hpp"
#include "base/text.hpp"
#include "mapping/instance_type.hpp"
#include "store/entity_tables.hpp"
#include "store/errors.hpp"
#include "store/guards.hpp"
#include "store/ledger/checksums.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"
#include "store/views/former_views.hpp"
#include "store/views/views.hpp"

namespace stepdb::archive {
namespace {

using store::prepare;
using store::select_integer;
using store::select_texts;
using store::sql_name;

Damage changed_object(DamageKind kind, const std::string& type, const std::string& name,
                      bool exists) {
  return {.kind = kind,
          .message = fmt::format("the {} {} {}", type, name,
                                 exists ? "is not defined as stepdb defined it" : "is missing"),
          .object = name};
}

/// Whether an entity's table has a statement that stepdb could have written. Whether its columns
/// are the right ones shows when rows are compared.
bool is_plain_table(SQLite::Database& database, const std::string& name, const std::string& sql) {
  using mapping::Affinity;
  mapping::Table table{name, {}};
  for (const StoredColumn& column : columns_of(database, name)) {
    Affinity affinity = Affinity::none;
    for (const Affinity other : {Affinity::integer, Affinity::text}) {
      if (column.type == mapping::declared_type(other)) affinity = other;
    }
    table.columns.push_back({to_lower(column.name), affinity});
  }
  return !table.columns.empty() && table.columns.front().name == "_id" &&
         store::create_table_sql(table) == sql;
}

void check_views(SQLite::Database& database, const Definitions& stored,
                 std::vector<Damage>& damages) {
  for (SQLite::Statement rows(database, "SELECT name, checksum FROM step_view");
       rows.executeStep();) {
    const std::string name = rows.getColumn(0).getString();
    const auto view = stored.find(name);
    const bool exists = view != stored.end();
    if (exists && store::view_checksum(view->second.sql) == rows.getColumn(1).getString()) continue;
    damages.push_back(changed_object(DamageKind::view, "view", name, exists));
  }
}

void check_types(store::Connection& repository, std::int64_t schema_id,
                 std::vector<Damage>& damages) {
  SQLite::Database& database = repository.database();
  std::map<std::int64_t, std::set<std::string>> members;
  for (SQLite::Statement rows(database, "SELECT type, entity FROM step_type_entity");
       rows.executeStep();) {
    members[rows.getColumn(0).getInt64()].insert(rows.getColumn(1).getString());
  }
  mapping::TypeTable types(repository.schema(schema_id, express::Depth::declarations));
  SQLite::Statement rows =
      prepare(database, "SELECT id, name, form FROM step_type WHERE schema = ?", schema_id);
  while (rows.executeStep()) {
    const std::int64_t id = rows.getColumn(0).getInt64();
    const std::string form = rows.getColumn(2).getString();
    const Damage blame{.kind = DamageKind::type,
                       .message = fmt::format("type {}, {}", id, form),
                       .object = std::to_string(id)};
    run_check(damages, blame, [&] {
      const mapping::InstanceType& type = types.type_of_form(form);
      std::set<std::string> entities;
      for (const express::Entity* entity : type.entities) entities.insert(entity->name);
      if (type.form != form || type.name != rows.getColumn(1).getString() ||
          entities != members[id]) {
        throw store::damage("its name or its entities do not follow from the schema");
      }
    });
  }
}

/// `scope` is a table's name, or a bound on the faults to list. Returns what kept SQLite from
/// checking, unless that was damage.
std::optional<std::string> run_integrity_check(SQLite::Database& database, const std::string& scope,
                                               std::vector<Damage>& damages) {
  const auto report = [&](std::string_view fault) {
    damages.push_back({DamageKind::file, fmt::format("SQLite's integrity check: {}", fault)});
  };
  try {
    for (SQLite::Statement rows(database, "PRAGMA integrity_check(" + scope + ")");
         rows.executeStep();) {
      const std::string lines = rows.getColumn(0).getString();
      for (const std::string_view line : split(lines, '\n')) {
        if (line != "ok" && !line.starts_with("*** in database")) report(line);
      }
    }
  } catch (const SQLite::Exception& exception) {
    const Error error = store::as_error(exception);
    if (error.failure() == Failure::machine) throw;
    if (!store::is_damage(error)) return exception.what();
    report(exception.what());
  }
  return std::nullopt;
}

}  // namespace

void check_integrity(store::Connection& repository, std::vector<Damage>& damages,
                     std::vector<Diagnostic>& warnings) {
  SQLite::Database& database = repository.database();
  // We have none, and a user's are no measure of the file.
  database.exec("PRAGMA ignore_check_constraints = ON");
  if (!run_integrity_check(database, "10", damages)) return;
  // Such as an index with a collation or a function that only its own program has.
  for (const std::string& table :
       select_texts(database, "SELECT name FROM sqlite_master WHERE type = 'table'")) {
    if (const auto obstacle = run_integrity_check(database, sql_name(table), damages)) {
      warnings.push_back(
          {Severity::warning,
           {repository.path()},
           codes::not_checked,
           fmt::format("SQLite's integrity check leaves out the free pages and the table {}: {}",
                       table, *obstacle)});
    }
  }
}

void check_views_anew(store::Connection& repository, std::vector<Damage>& damages) {
  const Definitions stored = stored_definitions(repository.database());
  std::set<std::string> reported;
  for (const Damage& damage : damages) reported.insert(damage.object);
  const std::vector<std::string> recorded =
      select_texts(repository.database(), "SELECT name FROM step_view ORDER BY name");
  for (const auto& [name, sql] : store::expected_views(repository)) {
    if (!sql || reported.contains(name)) continue;
    const auto view = stored.find(name);
    if (view == stored.end() ||
        (view->second.sql != *sql && !store::is_former_spelling(name, view->second.sql, *sql))) {
      damages.push_back(changed_object(DamageKind::view, "view", name, view != stored.end()));
    } else if (!std::binary_search(recorded.begin(), recorded.end(), name)) {
      damages.push_back(changed_object(DamageKind::view, "checksum of the view", name, false));
    }
  }
}

std::int64_t counter_of(SQLite::Database& database, const std::string& table) {
  return select_integer(database, "SELECT seq FROM sqlite_sequence WHERE name = ?", table)
      .value_or(0);
}

std::size_t check_definitions(store::Connection& repository, std::vector<Damage>& damages) {
  SQLite::Database& database = repository.database();
  const Definitions stored = stored_definitions(database);
  std::size_t missing_triggers = 0;
  const auto require = [&](const std::string& name, const Definition& expected) {
    const auto found = stored.find(name);
    if (found == stored.end() && expected.type == "trigger") {
      ++missing_triggers;
    } else if (found == stored.end() || found->second.sql != expected.sql) {
      damages.push_back(
          changed_object(DamageKind::definition, expected.type, name, found != stored.end()));
    }
  };
  for (const auto& [name, definition] : own_definitions(repository)) require(name, definition);
  for (const auto& [name, sql] : store::guard_triggers(database)) require(name, {"trigger", sql});
  for (const std::string& table : store::entity_tables(database)) {
    if (!stored.contains(table) || !is_plain_table(database, table, stored.at(table).sql)) {
      damages.push_back(changed_object(DamageKind::definition, "table", table, true));
    }
  }
  check_views(database, stored, damages);
  return missing_triggers;
}

void check_storage_classes(store::Connection& repository, std::vector<Damage>& damages) {
  SQLite::Database& database = repository.database();
  for (const auto& [table, definition] : own_definitions(repository)) {
    if (definition.type != "table" || !has_typed_columns(table)) continue;
    for (const StoredColumn& column : columns_of(database, table)) {
      if (select_integer(database, fmt::format("SELECT 1 FROM {} NOT INDEXED WHERE {}", table,
                                               mistyped_condition(table, column)))) {
        damages.push_back({DamageKind::definition, fmt::format("{}.{} holds a value that is not {}",
                                                               table, column.name, column.type)});
      }
    }
  }
}

void check_strays(store::Connection& repository, const std::vector<StoredModel>& models,
                  std::vector<Damage>& damages) {
  SQLite::Database& database = repository.database();
  const auto report = [&](const std::string& table, std::int64_t count) {
    if (count == 0) return;
    damages.push_back({DamageKind::stray, fmt::format("{} has {} of no model or schema", table,
                                                      counted(count, "row"))});
  };
  for (const std::string& table : row_tables(database)) {
    std::int64_t count = 0;
    for (const std::string& condition : stray_conditions(table, models)) {
      count += select_integer(database, fmt::format("SELECT count(*) FROM {} WHERE {}",
                                                    sql_name(table), condition))
                   .value_or(0);
    }
    report(table, count);
  }
  for (const auto& [table, definition] : own_definitions(repository)) {
    if (definition.type != "table") continue;
    report(table, std::ssize(select_texts(database, "PRAGMA foreign_key_check(" + table + ")")));
  }
}

void check_chain(store::Connection& repository, const std::vector<LogEntry>& log,
                 std::vector<Damage>& damages) {
  const LogEntry start{.hash = std::string(store::no_previous_entry)};
  const LogEntry* before = &start;
  std::int64_t last_model = 0;
  for (const LogEntry& entry : log) {
    if (!entry.is_intact()) {
      damages.push_back(
          {DamageKind::log, fmt::format("entry {} of the log has changed", entry.id)});
    } else if (entry.id - 1 != before->id || entry.previous != before->hash) {
      damages.push_back(
          {DamageKind::log, fmt::format("the chain of the log breaks before entry {}", entry.id)});
    }
    before = &entry;
    last_model = std::max(last_model, entry.model.value_or(0));
  }
  // SQLite counts the ids that it gave out, so a log that was cut short falls behind its counts.
  SQLite::Database& database = repository.database();
  if (log.empty() || counter_of(database, "step_log") != before->id ||
      counter_of(database, "step_model") != last_model) {
    damages.push_back(
        {DamageKind::log, fmt::format("the log ends at entry {}, but sqlite_sequence counts "
                                      "other entries or models than it has",
                                      before->id)});
  }
}

std::vector<LogEntry> lost_models(store::Connection& repository, const std::vector<LogEntry>& log) {
  std::map<std::int64_t, const LogEntry*> last_entries;
  for (const LogEntry& entry : log) {
    if (entry.model) last_entries[*entry.model] = &entry;
  }
  for (const StoredModel& model : repository.models()) last_entries.erase(model.id);
  std::vector<LogEntry> lost;
  for (const auto& [id, entry] : last_entries) {
    if (entry->action == name_of(store::Action::remove)) continue;
    // Its original may have been stored again since, under another id.
    const std::string sha256 = store::logged_facts(repository, id)["sha256"];
    if (!select_integer(
            repository.database(),
            "SELECT 1 FROM step_log WHERE id > ? AND json_extract(facts, '$.sha256') = ?",
            entry->id, sha256)) {
      lost.push_back(*entry);
    }
  }
  return lost;
}

bool check_schema(store::Connection& repository, std::int64_t schema_id,
                  std::vector<Damage>& damages) {
  SQLite::Database& database = repository.database();
  const auto recorded = [&](const std::string& column) {
    const auto texts =
        select_texts(database, "SELECT " + column + " FROM step_schema WHERE id = ?", schema_id);
    if (texts.empty()) throw store::damage("it is missing");
    return texts.front();
  };
  std::string name = std::to_string(schema_id);
  obstacle_to([&] { name = recorded("name"); });
  const bool has_text = run_check(damages, {DamageKind::schema, "the text of schema " + name}, [&] {
    if (express::digest_of(store::load_schema_sources(repository, schema_id)) !=
            recorded("sha256") ||
        store::files_checksum(database, schema_id) != recorded("files_checksum")) {
      throw store::damage("it does not have its recorded hashes");
    }
  });
  const Damage blame{.kind = DamageKind::dictionary,
                     .message = "the dictionary of schema " + name,
                     .object = std::to_string(schema_id)};
  run_check(damages, blame, [&] {
    if (store::dictionary_checksum(database, schema_id) != recorded("dictionary_checksum")) {
      throw store::damage("it does not have its recorded checksum");
    }
  });
  if (has_text) {
    run_check(damages, {DamageKind::type, "the types of schema " + name},
              [&] { check_types(repository, schema_id, damages); });
  }
  return has_text;
}

}  // namespace stepdb::archive
