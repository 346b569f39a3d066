#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

Exit run_bag(const Arguments& arguments, Console& console) {
  const Model model = model_of(arguments);
  model.write_bag(arguments.text("DIR"), console.monitor());
  console.print_line(fmt::format("wrote {} ({}) to {}", model.stored().label(),
                                 model.stored().status == Status::sealed ? "sealed" : "not sealed",
                                 arguments.text("DIR")));
  return Exit::done;
}

}  // namespace

Command bag_command() {
  return {
      "bag",
      Group::archive,
      "Write a model and the record of its checks as a BagIt bag",
      "The bag holds the original, the schema's text, the validation report, the waivers, the "
      "seal, its signatures and the model's log; and the same for each part that the seal binds, "
      "under the names by which the files refer to each other. It can be checked and read without "
      "stepdb.",
      {"stepdb bag parts.db flange flange.bag"},
      {repository_argument(), model_argument(), positional("DIR", "A new or empty folder")},
      run_bag};
}

}  // namespace stepdb::cli
