#include "store/views/views.hpp"

#include <fmt/format.h>

#include "base/embedded.hpp"
#include "store/entity_tables.hpp"
#include "store/sql.hpp"
#include "store/views/ready_views.hpp"
#include "store/views/view_builder.hpp"
#include "store/views/view_updater.hpp"

namespace stepdb::store {

namespace {

std::vector<ViewChange> views_of(Connection& repository, std::set<std::string> entity_names) {
  SQLite::Database& database = repository.database();
  EntityTables tables(database);
  const ReadyViews ready = ready_views(repository.format());
  ViewBuilder builder(
      [&](const std::string& table, const mapping::Column& column) {
        return tables.stored_name(table, column);
      },
      ready);
  for (SQLite::Statement rows(database, "SELECT id FROM step_schema ORDER BY id");
       rows.executeStep();) {
    const std::int64_t id = rows.getColumn(0).getInt64();
    builder.add_schema(
        id, repository.schema(id, express::Depth::declarations),
        select_texts(database, "SELECT form FROM step_type WHERE schema = ? ORDER BY id", id));
  }

  for (const auto& [entity, columns] : ready.needs) entity_names.insert(entity);
  std::vector<ViewChange> views;
  views.reserve(entity_names.size() + ready.statements.size());
  for (const std::string& entity : entity_names) {
    views.push_back({builder.view_name(entity), builder.create_view_sql(entity)});
  }
  for (const auto& [name, sql] : ready.statements) views.push_back({name, sql});
  return views;
}

std::set<std::string> with_all_entities(Connection& repository, std::set<std::string> names) {
  for (std::string& name : select_texts(repository.database(), "SELECT name FROM step_entity")) {
    names.insert(std::move(name));
  }
  return names;
}

}  // namespace

std::vector<ViewChange> expected_views(Connection& repository) {
  // A repository gets its first views with its first schema.
  if (!select_integer(repository.database(), "SELECT 1 FROM step_schema")) return {};
  return views_of(repository, with_all_entities(repository, {}));
}

void refresh_views(Connection& repository, std::set<std::string> entity_names) {
  ViewUpdater updater(repository.database());
  for (auto& [name, sql] : views_of(repository, std::move(entity_names))) {
    updater.set(name, std::move(sql));
  }
  updater.apply();
}

void refresh_all_views(Connection& repository, std::set<std::string> former_entities) {
  refresh_views(repository, with_all_entities(repository, std::move(former_entities)));
}

std::string sql_for_schema(const std::shared_ptr<const express::Schema>& schema) {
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
  const ReadyViews none;
  ViewBuilder builder([](const std::string&, const mapping::Column& column) { return column.name; },
                      none);
  builder.add_schema(1, schema, forms);
  for (const std::string& name : names) {
    if (const auto view = builder.create_view_sql(name)) sql += '\n' + *view + ";\n";
  }
  return sql + "\nCOMMIT;\n";
}

}  // namespace stepdb::store
