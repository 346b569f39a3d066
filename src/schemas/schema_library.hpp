#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "express/schema.hpp"
#include "schemas/published.hpp"
#include "stepdb/schemas.hpp"

// The user's schema library: a folder with a subfolder for each schema that was added, which holds
// that schema's files as they were.

namespace stepdb::schemas {

/// stepdb/schemas in the user's data folder, which may not exist yet; "" for a user without a home.
std::string user_library_folder();

class LibraryFolder {
 public:
  explicit LibraryFolder(std::string folder) : folder_(std::move(folder)) {}

  /// In order of name.
  std::vector<LibraryEntry> entries() const;

  /// Keeps files that compile together; throws if they do not. The entry appears whole or not at
  /// all. It is called `name`, unless it is a published schema or the name is taken.
  LibraryAddition add(const std::vector<express::Source>& sources, const std::string& name);

  /// Downloads a schema from `site`, unless the library has it, and adds it if it has the SHA-256
  /// that it should.
  LibraryAddition fetch(const PublishedSchema& schema, std::string_view site);

  void remove(std::string_view name);

 private:
  std::string unused_name(const std::string& wish, const std::string& digest) const;

  std::string folder_;
};

}  // namespace stepdb::schemas
