#include "cli/references.hpp"

namespace stepdb::cli {

Command uses_command() {
  return {.name = "uses",
          .group = Group::references,
          .summary = "List the instances that an instance refers to",
          .details =
              "A row for each reference, in written order. A number that the file does not "
              "define has no type.",
          .examples = {"stepdb uses parts.db flange 12",
                       "stepdb uses parts.db flange 12 --transitive --format csv"},
          .parameters = reference_parameters("List everything that it depends on, nearest first"),
          .run = [](const Arguments& arguments, Console& console) {
            return list_references(arguments, console, Direction::uses);
          }};
}

}  // namespace stepdb::cli
