#include "archive/repair/pages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "archive/verify/check_repository.hpp"
#include "archive/verify/definitions.hpp"
#include "store/sources/original.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

/// Besides the tables of rows, these are made from originals and schemas alone.
constexpr std::array<std::string_view, 7> derived_tables = {
    "step_entity",      "step_supertype", "step_attribute", "step_type",
    "step_type_entity", "step_role",      "step_view"};

bool sources_are_intact(store::Connection& repository) {
  return !obstacle_to([&] {
    for (const store::StoredModel& model : repository.models()) {
      store::read_original(repository, model, [](std::string_view) {});
      repository.schema_of(model, express::Depth::declarations);
    }
  });
}

/// The object that keeps SQLite from opening the file, from "malformed database schema (name)".
std::optional<std::string> malformed_object(SQLite::Database& database) {
  const auto message = obstacle_to([&] { database.exec("SELECT count(*) FROM sqlite_master"); });
  if (!message) return std::nullopt;
  const std::size_t start = message->find('(') + 1;
  return message->substr(start, message->find(')') - start);
}

/// Gives the repository's own tables their statements back, and deletes others that do not parse.
void mend_catalogue(store::Connection& repository) {
  SQLite::Database& database = repository.database();
  const Definitions own = own_definitions(repository);
  std::vector<std::string> tried;
  while (const std::optional<std::string> name = malformed_object(database)) {
    if (std::count(tried.begin(), tried.end(), *name) != 0) return;
    tried.push_back(*name);
    const MasterEditor editor(database);
    const auto known = own.find(*name);
    if (known != own.end() && known->second.type == "table") {
      editor.set_sql(*name, known->second.sql);
    } else if (name->starts_with('_') && sources_are_intact(repository)) {
      editor.unlink(*name);
    } else {
      store::prepare(database, "DELETE FROM sqlite_master WHERE name = ? AND type <> 'table'",
                     *name)
          .exec();
    }
  }
}

/// REINDEX has to read an index's old pages to free them, so each is first given an empty one.
void renew_indexes(store::Connection& repository, const std::string& table) {
  SQLite::Database& database = repository.database();
  store::Transaction transaction(repository);
  for (const std::string& index : store::select_texts(
           database, "SELECT name FROM sqlite_master WHERE type = 'index' AND tbl_name = ?",
           table)) {
    database.exec("CREATE TABLE step_new_root (x PRIMARY KEY) WITHOUT ROWID");
    const MasterEditor editor(database);
    store::prepare(database,
                   "UPDATE sqlite_master SET rootpage = (SELECT rootpage FROM sqlite_master"
                   " WHERE name = 'step_new_root') WHERE name = ?",
                   index)
        .exec();
    editor.unlink("step_new_root");
  }
  database.exec("REINDEX " + store::sql_name(table));
  transaction.commit();
}

}  // namespace

void salvage(store::Connection& repository) {
  SQLite::Database& database = repository.database();
  mend_catalogue(repository);
  for (const std::string& table : store::select_texts(
           database, "SELECT DISTINCT tbl_name FROM sqlite_master WHERE type = 'index'")) {
    if (integrity_faults(database, table).empty()) continue;
    obstacle_to([&] { renew_indexes(repository, table); });
  }
  std::vector<std::string> broken(derived_tables.begin(), derived_tables.end());
  obstacle_to([&] {
    for (std::string& table : row_tables(database)) broken.push_back(std::move(table));
  });
  std::erase_if(broken,
                [&](const auto& table) { return integrity_faults(database, table).empty(); });
  if (!broken.empty() && sources_are_intact(repository)) {
    const MasterEditor editor(database);
    for (const std::string& table : broken) editor.unlink(table);
  }
  database.exec("VACUUM");
}

}  // namespace stepdb::archive
