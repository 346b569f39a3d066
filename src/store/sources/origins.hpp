#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/io/input.hpp"
#include "store/connection.hpp"

// Where a model's file lay, so that the files which it refers to are found by their paths.

namespace stepdb::store {

/// A member of a zip file that made no model, since its bytes were stored already.
struct KnownFile {
  std::string sha256;
  std::string path;
};

struct Origin {
  std::string folder;  ///< An absolute path; "" if it is not known.
  std::vector<KnownFile> known_files;
};

/// In UTF-8, with no "." or ".." in it.
std::string absolute_path_of(const std::string& path);

/// Of the file at `path`, which is `container` or a member of it. Standard input lay nowhere.
Origin origin_of(const std::string& path, const Input& container);

/// These two work in the caller's transaction.
void store_origin(Connection& repository, const StoredModel& model, const Origin& origin);
void delete_origin(Connection& repository, const StoredModel& model);

/// By the model's id.
std::map<std::int64_t, Origin> load_origins(Connection& repository);

}  // namespace stepdb::store
