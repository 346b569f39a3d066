#include "store/views.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "base/embedded.hpp"
#include "base/text.hpp"
#include "store/checksums.hpp"
#include "store/ready_views.hpp"
#include "store/sql.hpp"
#include "store/tables.hpp"
#include "store/view_builder.hpp"

namespace stepdb::store {
namespace {

/// The entity's name, unless SQLite or the repository has a prior claim on it.
std::string view_name_for(const std::string& entity, const ReadyViews& ready) {
  bool is_taken = entity.starts_with("sqlite_") || ready.statements.contains(entity);
  if (entity.starts_with("step_")) {
    for (const EmbeddedFile& migration : embedded_files("migrations/")) {
      const std::vector<std::string> words = words_in(migration.text);
      is_taken = is_taken || std::binary_search(words.begin(), words.end(), entity);
    }
  }
  return is_taken ? "entity__" + entity : entity;
}

std::optional<std::string> entity_view_sql(const ViewBuilder& builder, const ReadyViews& ready,
                                           const std::string& entity) {
  const auto need = ready.needs.find(entity);
  return builder.create_view_sql(
      entity, view_name_for(entity, ready),
      need == ready.needs.end() ? std::nullopt : std::optional(need->second));
}

std::set<std::string> with_needs(std::set<std::string> entities, const ReadyViews& ready) {
  for (const auto& [entity, columns] : ready.needs) entities.insert(entity);
  return entities;
}

/// Changes only the views whose text differs, since each change makes SQLite scan its catalogue.
class ViewUpdater {
 public:
  explicit ViewUpdater(SQLite::Database& database) : database_(database) {
    SQLite::Statement rows(database, "SELECT name, sql FROM sqlite_master WHERE type = 'view'");
    while (rows.executeStep()) {
      existing_.emplace(rows.getColumn(0).getString(), rows.getColumn(1).getString());
    }
  }

  void set(const std::string& name, const std::optional<std::string>& sql) {
    record_view(database_, name, sql);
    if (const auto old = existing_.find(name); old != existing_.end()) {
      if (old->second == sql) return;
      database_.exec("DROP VIEW " + sql_name(name));
    }
    if (sql) database_.exec(*sql);
  }

 private:
  SQLite::Database& database_;
  std::unordered_map<std::string, std::string> existing_;
};

}  // namespace

void refresh_views(Repository& repository, const std::set<std::string>& entity_names) {
  SQLite::Database& database = repository.database();
  Tables tables(database);
  ViewBuilder builder([&](const std::string& table, const mapping::Column& column) {
    return tables.stored_name(table, column);
  });
  for (SQLite::Statement rows(database, "SELECT id FROM step_schema ORDER BY id");
       rows.executeStep();) {
    const std::int64_t id = rows.getColumn(0).getInt64();
    builder.add_schema(
        id, repository.schema(id, express::Depth::declarations),
        select_texts(database, "SELECT form FROM step_type WHERE schema = ? ORDER BY id", id));
  }

  const ReadyViews ready = ready_views();
  ViewUpdater updater(database);
  for (const std::string& entity : with_needs(entity_names, ready)) {
    updater.set(view_name_for(entity, ready), entity_view_sql(builder, ready, entity));
  }
  for (const auto& [name, sql] : ready.statements) updater.set(name, sql);
}

void refresh_all_views(Repository& repository) {
  const auto names = select_texts(repository.database(), "SELECT name FROM step_entity");
  refresh_views(repository, {names.begin(), names.end()});
}

std::string schema_sql(const std::shared_ptr<const express::Schema>& schema) {
  std::string sql = "BEGIN;\n\n";
  for (const EmbeddedFile& migration : embedded_files("migrations/")) {
    sql.append(migration.text).append("\n");
  }
  std::set<std::string> names;
  std::vector<std::string> forms;
  for (const express::Entity* entity : schema->entities()) {
    if (!names.insert(entity->name).second) continue;
    forms.push_back(fmt::format("{}/{}", entity->name, mapping::record_attributes(*entity).size()));
    const mapping::Table table = mapping::table_of(*entity);
    if (table.columns.size() > 1) sql += create_table_sql(table) + ";\n";
  }
  ViewBuilder builder(
      [](const std::string&, const mapping::Column& column) { return column.name; });
  builder.add_schema(1, schema, forms);
  for (const std::string& name : names) {
    if (const auto view = entity_view_sql(builder, {}, name)) sql += '\n' + *view + ";\n";
  }
  return sql + "\nCOMMIT;\n";
}

}  // namespace stepdb::store
