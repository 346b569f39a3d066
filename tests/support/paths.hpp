#pragma once

#include <string>

namespace stepdb::testing {

/// A path inside the source tree, or the build folder.
std::string source_path(const std::string& relative);
std::string build_path(const std::string& relative);

/// A file or folder of the reference material, which is other people's data. It is looked for in
/// $STEPDB_REFERENCE if that is set; otherwise in ../shared, then in reference/, which
/// tools/fetch-reference fills. If it is missing or incomplete, the test ends here as skipped.
std::string shared_path(const std::string& relative);

/// If `available` is false, says that the test is skipped for want of `what`. The test then
/// returns. A check that has failed before still fails it.
bool skipped_unless(bool available, const std::string& what);
/// The same, if there is no reference material at all.
bool skipped_without_shared();

/// Whether any test of this run has said so.
bool has_skipped();

}  // namespace stepdb::testing
