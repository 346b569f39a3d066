#pragma once

#include <string>
#include <vector>

namespace stepdb::testing {

/// A file's records in one spelling, in which every value keeps all of its bits. Two files with the
/// same records hold the same instances.
std::vector<std::string> records_in(const std::string& path);

/// "none" if the two files have the same records, otherwise the first that differs.
std::string first_difference(const std::string& left_path, const std::string& right_path);

}  // namespace stepdb::testing
