#include "support/paths.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <vector>

#include "support/catch.hpp"
#include "support/files.hpp"

namespace stepdb::testing {
namespace {

bool any_test_skipped = false;

std::vector<std::string> reference_folders() {
  if (const char* given = std::getenv("STEPDB_REFERENCE")) return {std::string(given) + '/'};
  return {source_path("../shared/"), source_path("reference/")};
}

/// The first thing that `folder` lacks of `relative`, or "".
std::string lack_in(const std::string& folder, const std::string& relative) {
  static const std::vector<std::string> known_parts = [] {
    // These schemas have no public address, so the table does not list them.
    std::vector<std::string> parts = {"schemas/resources"};
    for (const TsvRow& row : read_tsv(source_path("tools/reference-files.tsv"))) {
      parts.push_back(row.at("file"));
    }
    return parts;
  }();
  if (!std::filesystem::exists(folder + relative)) return relative;
  const std::string prefix = relative.ends_with('/') ? relative : relative + '/';
  for (const std::string& part : known_parts) {
    if (part.starts_with(prefix) && !std::filesystem::exists(folder + part)) return part;
  }
  return "";
}

}  // namespace

std::string source_path(const std::string& relative) {
  return STEPDB_SOURCE_DIR "/" + relative;
}

std::string build_path(const std::string& relative) {
  return STEPDB_BINARY_DIR "/" + relative;
}

std::string shared_path(const std::string& relative) {
  std::string lack;
  for (const std::string& folder : reference_folders()) {
    lack = lack_in(folder, relative);
    if (lack.empty()) return folder + relative;
  }
  skipped_unless(false, lack + " of the reference material");
  // Despite its name, this only ends the test: Catch2 counts failures as they are reported.
  throw Catch::TestFailureException();
}

bool skipped_unless(bool available, const std::string& what) {
  if (available) return false;
  std::printf("SKIPPED: this test needs %s\n", what.c_str());
  any_test_skipped = true;
  return true;
}

bool skipped_without_shared() {
  const bool has_any = std::ranges::any_of(reference_folders(), [](const std::string& folder) {
    return std::filesystem::exists(folder);
  });
  return skipped_unless(has_any, "the reference material, which tools/fetch-reference gets");
}

bool has_skipped() {
  return any_test_skipped;
}

}  // namespace stepdb::testing
