#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

void print_restored(const RestoreResult& result, Console& console) {
  using How = RestoreResult::How;
  const char* done = result.how == How::added      ? "restored"
                     : result.how == How::replaced ? "restored in place"
                                                   : "is in the repository already";
  console.print_line(
      fmt::format("{} {} ({})", result.model.label(), done, name_of(result.model.status)));
}

Exit run_restore(const Arguments& arguments, Console& console) {
  const RestoreResult result =
      Repository(arguments.text("DB")).restore(arguments.text("DIR"), console.monitor());
  for (const RestoreResult& part : result.parts) print_restored(part, console);
  print_restored(result, console);
  return Exit::done;
}

}  // namespace

Command restore_command() {
  return {"restore",
          Group::archive,
          "Check a bag and bring its models into a repository, seals included",
          "Creates the repository if there is none. If it has the model's original already, but "
          "damaged or not sealed, the bag's model takes that one's place.",
          {"stepdb restore archive.db flange.bag"},
          {repository_argument(), positional("DIR", "A bag that 'stepdb bag' wrote")},
          run_restore};
}

}  // namespace stepdb::cli
