#include "store/views/confine.hpp"

#include <fmt/format.h>

#include <cstring>
#include <map>

#include "store/derived/derived_rows.hpp"
#include "store/sql.hpp"
#include "store/views/sql_names.hpp"

namespace stepdb::store {
namespace {

bool has_column(SQLite::Database& database, const std::string& relation, std::string_view column) {
  return select_integer(database, "SELECT 1 FROM pragma_table_info(?, 'main') WHERE name = ?",
                        relation, column)
      .has_value();
}

std::string reference_condition(SQLite::Database& database, const StoredModel& model) {
  const std::string held = fmt::format("target BETWEEN {} AND {}", model.first_id, model.last_id);
  const std::string lost = fmt::format("target BETWEEN {} AND {}", -model.last_id, -model.first_id);
  const bool has_lost =
      select_integer(database, "SELECT 1 FROM main.step_ref_row WHERE " + lost).has_value();
  return has_lost ? held + " OR " + lost : held;
}

/// What picks the model's rows of a table or an entity's view; "" if its rows belong to no model.
std::string condition_for(SQLite::Database& database, const std::string& name,
                          const StoredModel& model) {
  if (name == "step_model") return fmt::format("id = {}", model.id);
  if (name == "step_schema") return fmt::format("id = {}", model.schema_id);
  if (name == "step_ref_row") return reference_condition(database, model);
  if (is_derived_table(name)) return fmt::format("_model = {}", model.id);
  if (has_column(database, name, "_id")) {
    return fmt::format("_id BETWEEN {} AND {}", model.first_id, model.last_id);
  }
  if (!name.starts_with("step_")) return "";
  if (has_column(database, name, "model")) return fmt::format("model = {}", model.id);
  return has_column(database, name, "schema") ? fmt::format("schema = {}", model.schema_id) : "";
}

struct Relation {
  std::string sql;
  /// It must be declared anew, so that it reads the confined relations. An entity's view need not
  /// be: a condition on its key reaches its table.
  bool is_derived_view = false;
};

std::map<std::string, Relation> relations_of(SQLite::Database& database) {
  std::map<std::string, Relation> found;
  SQLite::Statement rows(
      database,
      "SELECT lower(name), sql, type = 'view' AND NOT (sql GLOB 'CREATE VIEW \"*'"
      " AND name IN (SELECT name FROM step_view)) FROM sqlite_master WHERE type IN ('table', "
      "'view')");
  while (rows.executeStep()) {
    found[rows.getColumn(0).getString()] = {rows.getColumn(1).getString(),
                                            rows.getColumn(2).getInt() != 0};
  }
  return found;
}

}  // namespace

Confinement::Confinement(Connection& repository, const StoredModel& model, std::string_view sql)
    : Confinement(repository) {
  std::map<std::string, Relation> unseen = relations_of(database_);
  std::map<std::string, std::string> derived;
  std::vector<std::string> statements;
  for (std::vector<std::string> names = names_in(sql); !names.empty();) {
    const auto relation = unseen.extract(names.back());
    names.pop_back();
    if (!relation) continue;
    const std::string& name = relation.key();
    if (relation.mapped().is_derived_view) {
      const std::vector<std::string> read = names_in(relation.mapped().sql);
      names.insert(names.end(), read.begin(), read.end());
      derived[name] = "CREATE TEMP" + relation.mapped().sql.substr(std::strlen("CREATE"));
    } else if (const std::string condition = condition_for(database_, name, model);
               !condition.empty()) {
      statements.push_back(fmt::format("CREATE TEMP VIEW {0} AS SELECT * FROM main.{0} WHERE {1}",
                                       sql_name(name), condition));
    } else {
      continue;
    }
    views_.insert(name);
  }
  const auto is_confined = [&](const std::string& name) { return views_.contains(name); };
  for (const auto& [name, statement] : derived)
    statements.push_back(moved_to_temp(statement, is_confined));
  for (const std::string& statement : statements) SQLite::Statement(database_, statement).exec();
  sql_ = moved_to_temp(sql, is_confined);
}

Confinement::~Confinement() {
  for (const std::string& name : views_)
    database_.tryExec("DROP VIEW IF EXISTS temp." + sql_name(name));
}

}  // namespace stepdb::store
