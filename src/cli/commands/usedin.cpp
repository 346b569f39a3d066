#include "cli/references.hpp"

namespace stepdb::cli {

Command usedin_command() {
  return {.name = "usedin",
          .group = Group::references,
          .summary = "List the instances that refer to an instance",
          .details =
              "As EXPRESS's USEDIN: a row for each reference. A role covers the subtypes of its "
              "entity, and may name an inherited or redeclared attribute.",
          .examples = {"stepdb usedin parts.db flange 12",
                       "stepdb usedin parts.db flange 12 --role representation.items",
                       "stepdb usedin parts.db flange 12 --transitive --format json"},
          .parameters = reference_parameters("List everything that depends on it, nearest first"),
          .run = [](const Arguments& arguments, Console& console) {
            return list_references(arguments, console, Direction::users);
          }};
}

}  // namespace stepdb::cli
