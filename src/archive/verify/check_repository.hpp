#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "archive/verify/damage.hpp"
#include "store/ledger/log.hpp"

// The checks of what models share. Each adds what it finds to `damages`.

namespace stepdb::archive {

/// SQLite's integrity check. A table that it cannot check, for something that another program has
/// added, gets a warning.
void check_integrity(store::Connection& repository, std::vector<Damage>& damages,
                     std::vector<Diagnostic>& warnings);

/// That the views are those which the schemas give. Their checksums show less, since those can be
/// changed or deleted along with them.
void check_views_anew(store::Connection& repository, std::vector<Damage>& damages);

/// SQLite's count of the ids that it gave out in a table.
std::int64_t counter_of(SQLite::Database& database, const std::string& table);

/// The SQL of tables, indexes, views and triggers. Returns how many triggers are missing, which is
/// no damage: a model is not changed by being left unguarded.
std::size_t check_definitions(store::Connection& repository, std::vector<Damage>& damages);

/// That each value in the repository's own tables has its column's type.
void check_storage_classes(store::Connection& repository, std::vector<Damage>& damages);

/// That every row belongs to a model or a schema that exists.
void check_strays(store::Connection& repository, const std::vector<StoredModel>& models,
                  std::vector<Damage>& damages);

/// Every entry's hash, its link to the one before, and that none is missing at the end.
void check_chain(store::Connection& repository, const std::vector<LogEntry>& log,
                 std::vector<Damage>& damages);

/// The last entry of each model that was never removed, and yet is not in step_model.
std::vector<LogEntry> lost_models(store::Connection& repository, const std::vector<LogEntry>& log);

/// A schema's text, dictionary and types. False if the text cannot be used.
bool check_schema(store::Connection& repository, std::int64_t schema_id,
                  std::vector<Damage>& damages);

}  // namespace stepdb::archive
