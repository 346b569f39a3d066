#pragma once

#include <string>

namespace stepdb::testing {

/// A path inside the source tree, the build folder, or the reference material beside the tree.
std::string source_path(const std::string& relative);
std::string build_path(const std::string& relative);
std::string shared_path(const std::string& relative);

/// If `available` is false, says that the test is skipped for want of `what`. The test then
/// returns.
bool skipped_unless(bool available, const std::string& what);
bool skipped_without_shared();

}  // namespace stepdb::testing
