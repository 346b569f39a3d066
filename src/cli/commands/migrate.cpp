#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/output/console.hpp"
#include "store/connection.hpp"
#include "store/migrations.hpp"

namespace stepdb::cli {
namespace {

Exit run_migrate(const Arguments& arguments, Console& console) {
  const store::Connection repository(arguments.text("DB"), store::Access::create);
  const int found = repository.format_found();
  const std::string done = found == 0 ? "was created with"
                           : found == store::current_format()
                               ? "is up to date with"
                               : fmt::format("was migrated from format {} to", found);
  console.print_line(
      fmt::format("{} {} format {}", repository.path(), done, store::current_format()));
  return Exit::done;
}

}  // namespace

Command migrate_command() {
  return {
      "migrate",
      Group::archive,
      "Bring a repository up to this program's format",
      "Every command that writes does this first, in one transaction. Creates the repository if "
      "there is none. A newer format, or another program's database, is refused untouched.",
      {"stepdb migrate parts.db"},
      {repository_argument()},
      run_migrate};
}

}  // namespace stepdb::cli
