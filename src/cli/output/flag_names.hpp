#pragma once

#include <string>
#include <vector>

#include "stepdb/base/finding.hpp"

// The library knows no flags, so its advice says "the schema option". Here that becomes "--schema".

namespace stepdb::cli {

/// Findings that advise this one are stored, so the library is told its name.
constexpr const char* encoding_flag = "--encoding";

std::string with_flag_names(std::string message);

/// Only findings from reading a file give such advice.
void use_flag_names(std::vector<Finding>& findings);

}  // namespace stepdb::cli
