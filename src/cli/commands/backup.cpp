#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

Exit run_backup(const Arguments& arguments, Console& console) {
  const std::string copy = arguments.text("COPY");
  const Verification found = Repository(arguments.text("DB")).backup(copy, console.monitor());
  console.report_all(found.warnings);
  if (found.damages.empty()) {
    console.print_line(fmt::format("wrote {}, with {}, and verified it", copy,
                                   counted(found.models.size(), "model")));
    return Exit::done;
  }
  console.report(
      {Severity::error,
       {copy},
       codes::damaged,
       fmt::format(
           "the copy is written, but it has the repository's damage, so keep your older ones: {}",
           to_string(found.damages.front()))});
  return Exit::data_says_no;
}

}  // namespace

Command backup_command() {
  return {
      "backup",
      Group::archive,
      "Copy a repository to a new file, and verify the copy",
      "Other programs may use the repository meanwhile. The copy is one file, and appears whole or "
      "not at all. Exits with 1 if it shows damage, which the repository then has too.",
      {"stepdb backup parts.db backup.db"},
      {repository_argument(), positional("COPY", "A file that does not exist yet")},
      run_backup};
}

}  // namespace stepdb::cli
