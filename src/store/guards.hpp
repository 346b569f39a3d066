#pragma once

#include <map>
#include <string>
#include <vector>

#include "store/connection.hpp"

// The triggers that keep other SQL clients from changing a sealed model; our own connections run
// none. SQLite parses every trigger whenever it opens the file, so a repository has none of these
// before its first seal, and each only hands its keys to the one trigger on step_guard.

namespace stepdb::store {

bool is_sealed(Connection& repository, const StoredModel& model);

/// The tables of the entities of every schema.
std::vector<std::string> entity_tables(SQLite::Database& database);

/// The statement of each trigger that the repository should have, by the trigger's name.
std::map<std::string, std::string> guard_triggers(SQLite::Database& database);

/// Creates those that it lacks.
void guard_tables(SQLite::Database& database);

/// The same for an entity's table that has just been created.
void guard_table(SQLite::Database& database, const std::string& table);

}  // namespace stepdb::store
