#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "archive/verify/damage.hpp"
#include "store/ledger/log.hpp"

// The checks of what models share. Each adds what it finds to `damages`.

namespace stepdb::archive {

/// SQLite's integrity check, of one table or of the whole file; empty if it passes.
std::vector<std::string> integrity_faults(SQLite::Database& database,
                                          const std::string& table = "");

/// The SQL of tables, indexes, views and triggers. Returns how many triggers are missing, which is
/// no damage: a model is not changed by being left unguarded.
std::size_t check_definitions(store::Connection& repository, std::vector<Damage>& damages);

/// That each value in the repository's own tables has its column's type.
void check_storage_classes(store::Connection& repository, std::vector<Damage>& damages);

/// That every row belongs to a model or a schema that exists.
void check_strays(store::Connection& repository, const std::vector<store::StoredModel>& models,
                  std::vector<Damage>& damages);

/// Every entry's hash, its link to the one before, and that none is missing at the end.
void check_chain(store::Connection& repository, const std::vector<store::LogEntry>& log,
                 std::vector<Damage>& damages);

/// The last entry of each model that was never removed, and yet is not in step_model.
std::vector<store::LogEntry> lost_models(store::Connection& repository,
                                         const std::vector<store::LogEntry>& log);

/// A schema's text, dictionary and types. False if the text cannot be used.
bool check_schema(store::Connection& repository, std::int64_t schema_id,
                  std::vector<Damage>& damages);

}  // namespace stepdb::archive
