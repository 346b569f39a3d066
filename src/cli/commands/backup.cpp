#include "store/file/backup.hpp"

#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {
Exit run_backup(const Arguments& arguments, Console& console) {
  store::Connection repository(arguments.text("DB"), store::Access::read);
  store::write_backup(repository, arguments.text("COPY"), console.progress());
  return Exit::done;
}
}
Command backup_command() {
  return {"backup", Group::archive, "Copy a repository", "", {"stepdb backup parts.db copy.db"}, {repository_argument(), positional("COPY", "A new file")}, run_backup};
}
}
