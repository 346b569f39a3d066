#pragma once

#include <string>

#include "cli/output/console.hpp"
#include "stepdb/schemas.hpp"

namespace stepdb::cli {

/// The first SCHEMA of an entry, and how many more it has.
std::string schemas_of(const LibraryEntry& entry);

/// Says what `schema add` or `schema fetch` did.
void report_addition(Console& console, const LibraryAddition& added);

}  // namespace stepdb::cli
