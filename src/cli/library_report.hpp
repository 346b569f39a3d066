#pragma once

#include <string>

#include "cli/console.hpp"
#include "mapping/schema_library.hpp"

namespace stepdb::cli {

/// The first SCHEMA of an entry, and how many more it has.
std::string schemas_of(const mapping::LibraryEntry& entry);

/// Says what `schema add` or `schema fetch` did.
void report_addition(Console& console, const mapping::SchemaLibrary::Added& added);

}  // namespace stepdb::cli
