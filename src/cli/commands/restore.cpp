#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

Exit run_restore(const Arguments& arguments, Console& console) {
  using How = RestoreResult::How;
  const auto [model, how] =
      Repository(arguments.text("DB")).restore(arguments.text("DIR"), console.monitor());
  const char* done = how == How::added      ? "restored"
                     : how == How::replaced ? "restored in place"
                                            : "is in the repository already";
  console.print_line(fmt::format("{} {} ({})", model.label(), done, name_of(model.status)));
  return Exit::done;
}

}  // namespace

Command restore_command() {
  return {"restore",
          Group::archive,
          "Check a bag and bring its model into a repository, seal included",
          "Creates the repository if there is none. If it has the model's original already, but "
          "damaged or not sealed, the bag's model takes that one's place.",
          {"stepdb restore archive.db flange.bag"},
          {repository_argument(), positional("DIR", "A bag that 'stepdb bag' wrote")},
          run_restore};
}

}  // namespace stepdb::cli
