#pragma once

#include <cstdint>

#include "base/progress.hpp"
#include "store/writing/row_mapper.hpp"

// The single steps of a repair. Each works in the caller's transaction, and throws if what it
// needs is damaged too.

namespace stepdb::archive {

/// Creates the repository's own tables, indexes, views and triggers where they are missing or
/// changed, and gives their values the right storage class.
void mend_own_definitions(store::Connection& repository);

/// Writes a model's row of step_model as the log has it, even if the row is gone.
void mend_record(store::Connection& repository, std::int64_t model_id);

void mend_dictionary(store::Connection& repository, std::int64_t schema_id);

/// Replaces all that is made from a model's original, except its findings, which it returns.
std::vector<Finding> rewrite_model(store::Connection& repository, store::StoredModel& model,
                                   const store::Reading& reading, const Progress& progress);

void replace_original(store::Connection& repository, const store::StoredModel& model,
                      const Input& original);

}  // namespace stepdb::archive
