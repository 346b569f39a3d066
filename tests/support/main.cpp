#define CATCH_CONFIG_RUNNER
#include <cstdlib>

#include "support/catch.hpp"
#include "support/files.hpp"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  // No test sees or changes the schema library of whoever runs it.
  const stepdb::testing::Scratch data_folder;
  setenv("XDG_DATA_HOME", data_folder.path().c_str(), 1);
  return Catch::Session().run(argc, argv);
}
