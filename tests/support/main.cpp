#define CATCH_CONFIG_RUNNER
#include <cstdlib>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  // No test sees or changes the schema library of whoever runs it.
  const stepdb::testing::Scratch data_folder;
  setenv("XDG_DATA_HOME", data_folder.path().c_str(), 1);
  // The tests' program does not lie beside the module, as stepdb does.
  setenv("STEPDB_SHAPE_MODULE", stepdb::testing::build_path("stepdb-shape").c_str(), 1);
  // Catch2's own status may be the number of failures, and so by chance the one for a skip.
  if (Catch::Session().run(argc, argv) != 0) return EXIT_FAILURE;
  const char* skip_status = std::getenv("STEPDB_SKIP_STATUS");
  return skip_status != nullptr && stepdb::testing::has_skipped() ? std::stoi(skip_status)
                                                                  : EXIT_SUCCESS;
}
