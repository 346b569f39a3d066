#include "cli/output/library_report.hpp"

#include <fmt/format.h>

namespace stepdb::cli {

std::string schemas_of(const LibraryEntry& entry) {
  if (entry.schemas.size() == 1) return entry.schemas.front();
  return fmt::format("{} and {} more", entry.schemas.front(), entry.schemas.size() - 1);
}

void report_addition(Console& console, const LibraryAddition& added) {
  const LibraryEntry& entry = added.entry;
  console.print_line(fmt::format("{} {}: {}{}", added.is_new ? "added" : "unchanged", entry.name,
                                 schemas_of(entry),
                                 entry.title.empty() ? "" : " (" + entry.title + ')'));
}

}  // namespace stepdb::cli
