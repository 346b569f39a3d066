#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

Exit run_remove(const Arguments& arguments, Console& console) {
  const Model model = model_of(arguments);
  model.remove();
  console.print_line(fmt::format("removed {} ({})", model.stored().label(),
                                 counted(model.stored().instances, "instance")));
  return Exit::done;
}

}  // namespace

Command remove_command() {
  return {.name = "remove",
          .group = Group::models,
          .summary = "Remove one version of a model",
          .details =
              "A bare name means its newest version. A sealed model cannot be removed. Later "
              "imports use the freed space; SQL's VACUUM gives it back to the disk.",
          .examples = {"stepdb remove parts.db flange@1"},
          .parameters = {repository_argument(), model_argument()},
          .run = run_remove};
}

}  // namespace stepdb::cli
