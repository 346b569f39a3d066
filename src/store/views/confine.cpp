#include "store/views/confine.hpp"

#include <fmt/format.h>

#include <cstring>
#include <map>

#include "store/sql.hpp"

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
  if (has_column(database, name, "_id")) {
    return fmt::format("_id BETWEEN {} AND {}", model.first_id, model.last_id);
  }
  if (!name.starts_with("step_")) return "";
  if (has_column(database, name, "model")) return fmt::format("model = {}", model.id);
  return has_column(database, name, "schema") ? fmt::format("schema = {}", model.schema_id) : "";
}

/// Whether it is a view that must be declared anew, so that it reads the confined relations. An
/// entity's view need not be: a condition on its key reaches its table.
bool is_derived_view(std::string_view sql) {
  return sql.starts_with("CREATE VIEW ") && !sql.starts_with("CREATE VIEW \"");
}

std::map<std::string, std::string> definitions(SQLite::Database& database, const char* catalogue) {
  std::map<std::string, std::string> found;
  SQLite::Statement rows(
      database,
      fmt::format("SELECT lower(name), sql FROM {} WHERE type IN ('table', 'view')", catalogue));
  while (rows.executeStep()) found[rows.getColumn(0).getString()] = rows.getColumn(1).getString();
  return found;
}

}  // namespace

void confine_to_model(Connection& repository, const StoredModel& model, std::string_view sql) {
  SQLite::Database& database = repository.database();
  std::map<std::string, std::string> unconfined = definitions(database, "sqlite_master");
  for (const auto& [name, definition] : definitions(database, "sqlite_temp_master")) {
    unconfined.erase(name);
  }

  std::vector<std::string> statements;
  for (std::vector<std::string> words = words_in(sql); !words.empty();) {
    const auto relation = unconfined.extract(words.back());
    words.pop_back();
    if (!relation) continue;
    const std::string& name = relation.key();
    if (is_derived_view(relation.mapped())) {
      statements.push_back("CREATE TEMP" + relation.mapped().substr(std::strlen("CREATE")));
      const std::vector<std::string> read = words_in(relation.mapped());
      words.insert(words.end(), read.begin(), read.end());
    } else if (const std::string condition = condition_for(database, name, model);
               !condition.empty()) {
      statements.push_back(fmt::format("CREATE TEMP VIEW {0} AS SELECT * FROM main.{0} WHERE {1}",
                                       sql_name(name), condition));
    }
  }

  // Temporary views change nothing in the file, but query_only forbids them too.
  const auto was_query_only = select_integer(database, "PRAGMA query_only").value_or(0);
  database.exec("PRAGMA query_only = OFF");
  for (const std::string& statement : statements) database.exec(statement);
  database.exec(fmt::format("PRAGMA query_only = {}", was_query_only));
}

}  // namespace stepdb::store
