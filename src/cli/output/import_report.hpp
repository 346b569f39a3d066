#pragma once

#include <string>

#include "cli/output/console.hpp"
#include "stepdb/files.hpp"

// What `import` and `rebind` tell the user about a model that they have stored.

namespace stepdb::cli {

/// The first few findings of each rule as warnings.
void report_import(Console& console, const ImportResult& imported);

/// "668 instances, 712 references, under the published schema automotive_design".
std::string import_summary(const ImportResult& imported);

}  // namespace stepdb::cli
