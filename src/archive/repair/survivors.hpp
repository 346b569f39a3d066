#pragma once

#include <memory>

#include "base/io/input.hpp"
#include "store/connection.hpp"

namespace stepdb::archive {

/// A temporary repository with the rows that cannot be made anew, as far as they are found on the
/// pages of a damaged file: originals, schemas' text, seals, findings and the log. Some may be
/// stale or damaged themselves. Null if the file has no trace of a repository.
std::unique_ptr<store::Connection> survivors_in(const Input& file);

/// Gives a model's original to `sink`, checked against its hash, from a file that SQLite may be
/// unable to read. It does not change the file. Returns the model, as far as it is known.
StoredModel read_surviving_original(const std::string& path, std::string_view designation,
                                    const ByteSink& sink);

}  // namespace stepdb::archive
