#pragma once

#include <string_view>
#include <vector>

namespace stepdb {

/// A text file of the source tree that the build compiled into the library.
struct EmbeddedFile {
  std::string_view path;  ///< From the project's root, such as "migrations/0001_repository.sql".
  std::string_view text;
};

/// The embedded files whose path starts with `prefix`, in path order.
std::vector<EmbeddedFile> embedded_files(std::string_view prefix);

}  // namespace stepdb
