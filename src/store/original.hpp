#pragma once

#include <stop_token>
#include <string>
#include <vector>

#include "base/input.hpp"
#include "store/repository.hpp"

// A model's original bytes, kept as zstd frames of a few megabytes each.

namespace stepdb::store {

/// The SHA-256 of the bytes as they were given.
std::string hash_of(const Input& input);

/// The frames to be stored. Once `stop` is requested it returns early, with only some of them.
std::vector<std::string> compress_original(const Input& input, const std::stop_token& stop = {});

void store_original(Repository& repository, const Model& model,
                    const std::vector<std::string>& frames);

/// Gives the stored bytes to `sink`, and then throws if they do not have the model's SHA-256.
void read_original(Repository& repository, const Model& model, const ByteSink& sink);

/// The same bytes, checked, in a temporary file.
Input original_of(Repository& repository, const Model& model);

}  // namespace stepdb::store
