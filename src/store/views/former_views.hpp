#pragma once

#include <string>

namespace stepdb::store {

/// Whether `stored` is how an earlier stepdb wrote the view that this one writes as `expected`.
/// Such a repository is sound, and on read-only media it stays as it is.
bool is_former_spelling(const std::string& name, const std::string& stored,
                        const std::string& expected);

}  // namespace stepdb::store
