#pragma once

#include <cstdint>

#include "stepdb/monitor.hpp"
#include "store/migrations.hpp"
#include "store/writing/row_mapper.hpp"

// The single steps of a repair. Each works in the caller's transaction, and throws if what it
// needs is damaged too.

namespace stepdb::archive {

/// A repository without a name, on the disk of `folder`, whose tables are all empty: even the log.
/// Messages call it `path`.
std::unique_ptr<store::Connection> blank_repository(const std::string& path,
                                                    const std::string& folder);

/// SQLite's count of the ids that it gave out in a table.
void set_counter(SQLite::Database& database, const std::string& table, std::int64_t count);

/// Creates the repository's own tables, indexes, views and triggers where they are missing or
/// changed, and gives their values the right storage class.
void rebuild_own_definitions(store::Connection& repository);

/// Writes a model's row of step_model as the log has it, even if the row is gone. Its schema must
/// be stored, unless `schema_id` says what to put for it.
void rebuild_record(store::Connection& repository, std::int64_t model_id,
                    std::optional<std::int64_t> schema_id = std::nullopt);

/// A model's folder only helps to choose among files of one name, so one that is not what the log
/// has is given up. Returns whether it was.
bool drop_changed_folder(store::Connection& repository, const StoredModel& model);

void rebuild_dictionary(store::Connection& repository, std::int64_t schema_id);

/// Replaces all that is made from a model's original, except its findings, which it returns.
std::vector<Finding> rebuild_model(store::Connection& repository, StoredModel& model,
                                   const store::Reading& reading, const Progress& progress);

void replace_original(store::Connection& repository, const StoredModel& model,
                      const Input& original);

}  // namespace stepdb::archive
