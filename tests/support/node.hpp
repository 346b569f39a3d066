#pragma once

#include <filesystem>

#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {

/// If a package of package.json cannot be used, says that the test is skipped.
inline bool skipped_without_package(const std::string& name) {
  return skipped_unless(
      is_installed("node") && std::filesystem::exists(source_path("node_modules/" + name)),
      "the npm package " + name);
}

}  // namespace stepdb::testing
