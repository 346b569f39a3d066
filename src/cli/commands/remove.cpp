#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/output/console.hpp"
#include "store/writing/import.hpp"

namespace stepdb::cli {
namespace {

Exit run_remove(const Arguments& arguments, Console& console) {
  store::Connection repository(arguments.text("DB"), store::Access::write);
  const store::StoredModel model = store::remove_model(repository, arguments.text("MODEL"));
  console.print_line(
      fmt::format("removed {} ({})", model.label(), counted(model.instances, "instance")));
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
