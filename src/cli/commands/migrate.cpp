#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

Exit run_migrate(const Arguments& arguments, Console& console) {
  const auto [found, format] = Repository(arguments.text("DB")).migrate(console.monitor());
  const std::string done = found == 0        ? "was created with"
                           : found == format ? "is up to date with"
                                             : fmt::format("was migrated from format {} to", found);
  console.print_line(fmt::format("{} {} format {}", arguments.text("DB"), done, format));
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
