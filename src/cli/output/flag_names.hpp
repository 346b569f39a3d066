#pragma once

#include <string>
#include <vector>

#include "stepdb/base/finding.hpp"

// The library knows no flags, so its advice says "the schema option". Here that becomes "--schema".

namespace stepdb::cli {

std::string with_flag_names(std::string message);

/// Only findings from reading a file give such advice.
void use_flag_names(std::vector<Finding>& findings);

}  // namespace stepdb::cli
