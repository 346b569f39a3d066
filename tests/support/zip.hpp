#pragma once

#include <string>
#include <utility>
#include <vector>

namespace stepdb::testing {

/// A small zip file with these names and contents.
std::string zip_of(const std::vector<std::pair<std::string, std::string>>& members);

}  // namespace stepdb::testing
