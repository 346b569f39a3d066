#include "store/views/view_updater.hpp"

#include <fmt/format.h>

#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

ViewUpdater::ViewUpdater(SQLite::Database& database) : database_(database) {
  SQLite::Statement rows(
      database,
      "SELECT lower(name), rowid, type, sql, name IN (SELECT name FROM step_view)"
      " FROM sqlite_master WHERE type <> 'trigger'");
  while (rows.executeStep()) {
    entries_.emplace(rows.getColumn(0).getString(),
                     Entry{rows.getColumn(1).getInt64(), rows.getColumn(2).getString(),
                           rows.getColumn(3).getString(), rows.getColumn(4).getInt() != 0});
  }
}

void ViewUpdater::set(const std::string& name, std::optional<std::string> sql) {
  Entry& entry = entries_[name];
  if (entry.is_recorded && entry.sql == sql) return;
  // What step_view does not list is the user's, unless it is just what we would write.
  if (entry.row != 0 && (entry.type != "view" || (!entry.is_recorded && entry.sql != sql))) {
    if (!sql) return;
    throw name_taken(name, "a view");
  }
  if (entry.row == 0 && !sql) return;
  changes_.push_back({name, std::move(sql)});
}

void ViewUpdater::apply() {
  if (changes_.empty()) return;
  database_.exec("PRAGMA writable_schema = ON");
  SQLite::Statement replace(
      database_,
      "REPLACE INTO sqlite_master (rowid, type, name, tbl_name, rootpage, sql)"
      " VALUES (nullif(?1, 0), 'view', ?2, ?2, 0, ?3)");
  SQLite::Statement drop(database_, "DELETE FROM sqlite_master WHERE rowid = ?");
  for (const auto& [name, sql] : changes_) {
    if (sql) reset_with(replace, entries_.at(name).row, name, sql).exec();
  }
  // Drops come last, so that no new view is given the row of one that is still to go.
  for (const auto& [name, sql] : changes_) {
    if (!sql) reset_with(drop, entries_.at(name).row).exec();
  }
  record_views(database_, changes_);
  // DROP VIEW would take a user's triggers on the view with it.
  database_.exec(
      "DELETE FROM sqlite_master WHERE type = 'trigger' AND lower(tbl_name) NOT IN"
      " (SELECT lower(name) FROM sqlite_master WHERE type IN ('table', 'view'))");
  const auto version =
      static_cast<std::uint32_t>(select_integer(database_, "PRAGMA schema_version").value_or(0));
  database_.exec(
      fmt::format("PRAGMA schema_version = {}; PRAGMA writable_schema = RESET;"
                  " SELECT 1 FROM sqlite_master LIMIT 0",
                  static_cast<std::int32_t>(version + 1)));
}

}  // namespace stepdb::store
