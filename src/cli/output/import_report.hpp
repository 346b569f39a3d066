#pragma once

#include <string>

#include "cli/output/console.hpp"
#include "store/writing/import.hpp"

// What `import` and `rebind` tell the user about a model that they have stored.

namespace stepdb::cli {

/// The notes on the choice of schema, then the first few findings of each rule as warnings.
void report_import(Console& console, const std::string& file_name, const store::Imported& imported);

/// "668 instances, 712 references, under the published schema automotive_design".
std::string import_summary(const store::Imported& imported);

}  // namespace stepdb::cli
