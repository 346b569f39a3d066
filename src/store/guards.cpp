#include "store/guards.hpp"

#include <fmt/format.h>

#include <array>

#include "store/derived/derived_rows.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

using Triggers = std::map<std::string, std::string>;

/// How one table is guarded. In `touched`, {0} stands for `old` or `new`.
struct Guard {
  std::string_view table;
  std::string_view timing;
  std::string_view touched;
};

// AFTER sees a key that SQLite chose itself. BEFORE sees the row that OR REPLACE would delete,
// for which no DELETE trigger fires.
constexpr Guard entity_guard = {"", "AFTER", "VALUES({0}._id,0)"};
constexpr Guard derived_guard = {"", "AFTER", "VALUES(0,{0}._model)"};

constexpr std::array<Guard, 10> model_guards = {{
    {"step_instance_row", "AFTER", "VALUES({0}._id,{0}._model)"},
    {"step_verbatim", "AFTER", "VALUES({0}._id,0)"},
    {"step_ref_row", "AFTER", "VALUES(abs({0}.target),0),({0}.source,0)"},
    {"step_original", "AFTER", "VALUES(0,{0}.model)"},
    {"step_envelope", "AFTER", "VALUES(0,{0}.model)"},
    {"step_earlier_log", "AFTER", "VALUES(0,{0}.model)"},
    {"step_folder", "AFTER", "VALUES(0,{0}.model)"},
    {"step_measure_row", "AFTER", "VALUES(0,{0}.model)"},
    {"step_finding", "BEFORE",
     "VALUES(0,{0}.model),(0,(SELECT model FROM step_finding WHERE id={0}.id))"},
    {"step_model", "BEFORE",
     "SELECT 0,id FROM step_model WHERE id={0}.id OR sha256={0}.sha256 OR name={0}.name AND"
     " version={0}.version OR first_id<={0}.last_id AND last_id>={0}.first_id"},
}};

/// Models share these, and no client has a reason to write to them.
constexpr std::array<std::string_view, 15> wholly_guarded = {
    "step_schema",      "step_schema_file",
    "step_entity",      "step_supertype",
    "step_attribute",   "step_type",
    "step_type_entity", "step_role",
    "step_view",        "step_seal",
    "step_waiver",      "step_bound_part",
    "step_attachment",  "step_attachment_piece",
    "step_signature"};

void add_triggers(Triggers& triggers, std::string_view table, std::string_view timing,
                  const std::string& for_old, const std::string& for_new) {
  const auto add = [&](std::string_view event, const std::string& body) {
    const std::string name = fmt::format("{}__{}", table, event);
    triggers[name] = fmt::format("CREATE TRIGGER {} {} {} ON {} BEGIN {}END", sql_name(name),
                                 timing, event, sql_name(table), body);
  };
  add("insert", for_new);
  add("update", for_old == for_new ? for_old : for_old + for_new);
  add("delete", for_old);
}

void add_guard(Triggers& triggers, std::string_view table, const Guard& guard) {
  const auto body = [&](std::string_view row) {
    return "INSERT INTO step_guard " + fmt::format(fmt::runtime(guard.touched), row) + ';';
  };
  add_triggers(triggers, table, guard.timing, body("old"), body("new"));
}

bool has_seals(SQLite::Database& database) {
  return select_integer(database, "SELECT 1 FROM step_seal").has_value();
}

}  // namespace

bool is_sealed(Connection& repository, const StoredModel& model) {
  return model.status == Status::sealed ||
         select_integer(repository.database(), "SELECT 1 FROM step_seal WHERE model = ?", model.id);
}

std::vector<std::string> entity_tables(SQLite::Database& database) {
  // A user may have a table of such a name, so the statement has to look like ours too. Of an
  // entity with instances, either half of its start will do: the other may be damaged.
  return select_texts(database, R"(
      SELECT name FROM sqlite_master WHERE type = 'table' AND name GLOB '_*'
      AND CASE WHEN instr(sql, '("_id" INTEGER PRIMARY KEY, "')
        THEN substr(name, 2) IN (SELECT name FROM step_entity)
        ELSE (instr(sql, '("_id" ') OR instr(sql, 'INTEGER PRIMARY KEY, "'))
          AND substr(name, 2) IN (SELECT entity FROM step_type_entity) END
      ORDER BY name)");
}

Triggers guard_triggers(SQLite::Database& database) {
  Triggers triggers;
  if (!has_seals(database)) return triggers;
  for (const std::string& table : entity_tables(database)) add_guard(triggers, table, entity_guard);
  for (const Guard& guard : model_guards) {
    // An older format lacks some.
    if (database.tableExists(std::string(guard.table))) add_guard(triggers, guard.table, guard);
  }
  for (const std::string_view table : derived_tables) {
    if (database.tableExists(std::string(table))) add_guard(triggers, table, derived_guard);
  }
  const std::string refusal = "SELECT RAISE(ABORT,'sealed models rest on this table');";
  for (const std::string_view table : wholly_guarded) {
    if (database.tableExists(std::string(table)))
      add_triggers(triggers, table, "BEFORE", refusal, refusal);
  }
  return triggers;
}

void guard_tables(SQLite::Database& database) {
  Triggers lacking = guard_triggers(database);
  for (const std::string& name :
       select_texts(database, "SELECT name FROM sqlite_master WHERE type = 'trigger'")) {
    lacking.erase(name);
  }
  for (const auto& [name, sql] : lacking) database.exec(sql);
}

void guard_table(SQLite::Database& database, const std::string& table) {
  if (!has_seals(database)) return;
  Triggers triggers;
  add_guard(triggers, table, entity_guard);
  for (const auto& [name, sql] : triggers) database.exec(sql);
}

}  // namespace stepdb::store
