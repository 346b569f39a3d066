#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "store/connection.hpp"

// What cannot be made anew is taken from a spare: another copy of the repository, or the rows that
// survive in a damaged file. A spare is not trusted. Each part of it is taken only if it has the
// hash that the repository's log asks for, and an entry of the log only if it fits into the chain.
//
// Each function works in the caller's transaction, does nothing if all is well, and returns whether
// it took anything.

namespace stepdb::archive {

/// Only a copy can vouch that the log ends where it should.
bool take_log_entries(store::Connection& repository, store::Connection& spare, bool is_copy);

/// Gives the schema with this name and SHA-256 from somewhere else, or null.
using SchemaSource = std::function<std::shared_ptr<const express::Schema>(
    const std::string& name, const std::string& sha256)>;

SchemaSource schemas_of(store::Connection& spare);
/// The built-in core, and the schemas of a user's library.
SchemaSource schemas_at_hand(const std::string& library_folder);

/// The text of the schema that a model was stored under.
bool take_schema(store::Connection& repository, std::int64_t model_id, const SchemaSource& source);

bool take_original(store::Connection& repository, const StoredModel& model,
                   store::Connection& spare);
/// With its lists of waivers, parts and attachments.
bool take_seal(store::Connection& repository, const StoredModel& model, store::Connection& spare);
bool take_attachments(store::Connection& repository, const StoredModel& model,
                      store::Connection& spare);
bool take_signatures(store::Connection& repository, const StoredModel& model,
                     store::Connection& spare);
bool take_findings(store::Connection& repository, const StoredModel& model,
                   store::Connection& spare);
bool take_measures(store::Connection& repository, const StoredModel& model,
                   store::Connection& spare);
/// The short names that it was read with, its folder, and what other repositories logged about it.
bool take_history(store::Connection& repository, const StoredModel& model,
                  store::Connection& spare);

}  // namespace stepdb::archive
