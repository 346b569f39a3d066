#include "support/paths.hpp"

#include <cstdio>
#include <filesystem>

namespace stepdb::testing {

std::string source_path(const std::string& relative) {
  return STEPDB_SOURCE_DIR "/" + relative;
}

std::string build_path(const std::string& relative) {
  return STEPDB_BINARY_DIR "/" + relative;
}

std::string shared_path(const std::string& relative) {
  return source_path("../shared/" + relative);
}

bool skipped_unless(bool available, const std::string& what) {
  if (!available) std::printf("SKIPPED: this test needs %s\n", what.c_str());
  return !available;
}

bool skipped_without_shared() {
  return skipped_unless(std::filesystem::exists(shared_path("schemas")), "../shared");
}

}  // namespace stepdb::testing
