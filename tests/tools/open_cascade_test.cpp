// Another system reads what stepdb writes. The reader is the benchmark's peer, which tools/bench
// and .ci/run build.

#include <filesystem>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

bool skipped_without_open_cascade() {
  return skipped_unless(std::filesystem::exists(build_path("occt-read")),
                        "build/occt-read, which tools/bench builds");
}

/// Imports a file and exports it. Returns what Open CASCADE says of the export.
std::string count_in_export(const std::string& file, const std::string& database) {
  const Scratch folder;
  const std::string name = std::filesystem::path(file).filename();
  stepdb_output({"import", database, file, "--name", name});
  stepdb_output({"export", database, name, "-o", folder.path("export.stp")});
  const RunResult result = run({build_path("occt-read"), folder.path("export.stp")});
  return result.out + result.err;
}

TEST_CASE("Open CASCADE finds every instance in the exported samples", "[occt]") {
  if (skipped_without_open_cascade()) return;
  const Scratch folder;
  CHECK(count_in_export(source_path("samples/flange.step"), folder.path("parts.db")) == "668\n");
  CHECK(count_in_export(source_path("samples/trolley.step"), folder.path("parts.db")) == "2045\n");
}

TEST_CASE("Open CASCADE finds every instance in exported real models", "[occt][shared][slow]") {
  if (skipped_without_shared() || skipped_without_open_cascade()) return;
  const Scratch folder;
  for (const TsvRow& model : read_tsv(shared_path("models/MANIFEST.tsv"))) {
    if (model.at("schema").starts_with("ifc")) continue;
    CAPTURE(model.at("file"));
    CHECK(count_in_export(shared_path("models/" + model.at("file")), folder.path("parts.db")) ==
          model.at("instances") + '\n');
  }
}

}  // namespace
}  // namespace stepdb::testing
