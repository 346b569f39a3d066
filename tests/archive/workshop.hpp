#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "store/sql.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {

inline std::string gears_path(const std::string& name) {
  return source_path("tests/data/format1/" + name);
}

inline std::string many_gears(int count, const std::string& name) {
  std::string records;
  for (int i = 1; i <= count; ++i) {
    records += '#' + std::to_string(i) + "=GEAR('" + name + "',20,1.5,$);\n";
  }
  return step_file(records, "GEARS");
}

/// Permissions do not bind root until it gives up the right to override them.
inline RunResult run_stepdb_bound_by_permissions(std::vector<std::string> words) {
  words.insert(words.begin(), build_path("stepdb"));
  if (geteuid() == 0) words.insert(words.begin(), {"setpriv", "--bounding-set=-dac_override"});
  return run(words);
}

inline bool can_be_bound_by_permissions() {
  return geteuid() != 0 || (is_installed("setpriv") &&
                            run_stepdb_bound_by_permissions({"--version"}).exit_status == 0);
}

/// Runs SQL as a careless program would: with the triggers off, and sqlite_master open to it.
inline void tamper(const std::string& path, const std::string& sql) {
  sqlite_output(path,
                ".dbconfig enable_trigger off\n.dbconfig defensive off\n"
                "PRAGMA writable_schema = ON;\n" +
                    sql);
}

/// Every row of every table, and every definition, but for times and what is hashed from them.
inline std::string content_of(const std::string& path) {
  const SQLite::Database database(path, SQLite::OPEN_READWRITE);
  std::string content =
      join(store::select_texts(database, "SELECT sql FROM sqlite_master ORDER BY name"), "\n");
  for (const std::string& table : store::select_texts(
           database, "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name")) {
    const std::string columns = table == "step_log"          ? "action, label"
                                : table == "step_seal"       ? "model, tables_sha256"
                                : table == "step_bound_part" ? "model, original_sha256"
                                : table == "step_signature"  ? "model, position"
                                                             : "*";
    for (SQLite::Statement rows(database, "SELECT " + columns + " FROM " + table);
         rows.executeStep();) {
      content += '\n' + table;
      for (int i = 0; i < rows.getColumnCount(); ++i) {
        if (rows.getColumnName(i) == std::string("imported_at")) continue;
        content.append(1, '|').append(rows.getColumn(i).getString());
      }
    }
  }
  return content;
}

/// A repository in a scratch folder, with the models gearbox, which breaks gear.wr1 at #20, and
/// spares.
struct Workshop {
  Workshop() {
    stepdb_output({"import", db, gears_path("gearbox.stp"), gears_path("spares.stp"), "--schema",
                   gears_path("gears.exp")});
  }

  /// Runs a command on the repository.
  RunResult stepdb(std::vector<std::string> words) const {
    words.insert(words.begin() + 1, db);
    return run_stepdb(words);
  }

  void seal_gearbox() const {
    stepdb_output({"seal", db, "gearbox", "--waive", "gear.wr1#20", "--reason", "profile-shifted"});
  }

  std::string sql(const std::string& text) const { return sqlite_output(db, text); }

  /// A copy of the repository as it is now.
  std::string copy() const {
    const std::string path = scratch.path("copy.db");
    std::filesystem::copy_file(db, path, std::filesystem::copy_options::overwrite_existing);
    return path;
  }

  Scratch scratch;
  std::string db = scratch.path("parts.db");
};

}  // namespace stepdb::testing
