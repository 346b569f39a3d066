#include <filesystem>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

std::string output_of_success(const std::vector<std::string>& words) {
  const RunResult result = run(words);
  INFO(words.front() << ' ' << words.at(1) << '\n' << result.out << result.err);
  REQUIRE(result.exit_status == 0);
  return result.out;
}

TEST_CASE("An installation has the program, and a library to build the example on",
          "[ship][slow]") {
  const Scratch folder;
  output_of_success({"cmake", "--install", build_path(""), "--prefix", folder.path("first")});
  // It does not depend on where it was put.
  std::filesystem::rename(folder.path("first"), folder.path("usr"));
  for (const char* file : {"share/man/man1/stepdb.1.gz", "share/bash-completion/completions/stepdb",
                           "share/doc/stepdb/LICENSE"}) {
    CHECK(std::filesystem::file_size(folder.path("usr/") + file) > 1000);
  }
  CHECK(output_of_success({folder.path("usr/bin/stepdb"), "--version"}).starts_with("stepdb 1."));

  // The program finds its shape module there.
  CHECK(contains(
      output_of_success({"env", "-u", "STEPDB_SHAPE_MODULE", folder.path("usr/bin/stepdb"), "check",
                         source_path("samples/flange.step"), "--format", "jsonl"}),
      R"("findings":[])"));

  const std::string manual = folder.path("usr/share/doc/stepdb/");
  output_of_success({"cmake", "-S", manual + "docs/example", "-B", folder.path("build"), "-G",
                     "Ninja", "-DCMAKE_PREFIX_PATH=" + folder.path("usr")});
  output_of_success({"cmake", "--build", folder.path("build")});

  const std::string example = folder.path("build/parts_list");
  const std::string database = folder.path("parts.db");
  const std::string copy = folder.path("copy.step");
  CHECK(contains(output_of_success({example, database, manual + "samples/trolley.step", copy}),
                 "16 x pin\n"));
  CHECK(output_of_success({example, database, manual + "samples/flange.step", copy}) ==
        "trolley@1 is valid\nflange@1 is valid\n1 x flange\naluminium\n");
  CHECK(contents_of(copy) == stepdb_output({"export", database, "flange"}));
  CHECK(contains(output_of_success({folder.path("build/units"), database, "flange"}),
                 "metre: DIMENSIONAL_EXPONENTS(1., 0., 0., 0., 0., 0., 0.)\n  used by #"));

  const std::string faulty = folder.write("faulty.step", step_file("#1=DIRECTION('',(0.,0.));\n"));
  CHECK(contains(output_of_success({example, database, faulty, copy}), "direction.wr1: "));
  CHECK(run({example, database, folder.write("empty.step", ""), copy}).exit_status == 1);
  CHECK(run({example, database, faulty, database}).exit_status == 2);
}

}  // namespace
}  // namespace stepdb::testing
