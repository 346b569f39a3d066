#pragma once

#include <string>

#include "cli/output/console.hpp"
#include "schemas/schema_library.hpp"

namespace stepdb::cli {

/// The first SCHEMA of an entry, and how many more it has.
std::string schemas_of(const schemas::LibraryEntry& entry);

/// Says what `schema add` or `schema fetch` did.
void report_addition(Console& console, const schemas::SchemaLibrary::Added& added);

}  // namespace stepdb::cli
