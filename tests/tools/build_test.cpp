// The build and the test suite, as someone outside the project meets them.

#include <cstdlib>
#include <filesystem>

#include "base/digest.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

TEST_CASE("As a subproject, stepdb leaves its parent's build alone", "[ship][slow]") {
  const Scratch folder;
  folder.write("main.cpp", "int main() {}\n");
  folder.write("CMakeLists.txt", R"(
    cmake_minimum_required(VERSION 3.22)
    project(parent LANGUAGES CXX)
    add_subdirectory(${source} stepdb)
    add_executable(parent main.cpp)
    target_link_libraries(parent PRIVATE stepdb::stepdb)
    if(CMAKE_BUILD_TYPE OR TARGET stepdb_tests OR CPack_CMake_INCLUDED)
      message(FATAL_ERROR "stepdb set a build type, or added tests or a package")
    endif())");
  const RunResult result =
      run({"env", "-u", "CMAKE_BUILD_TYPE", "-u", "CXXFLAGS", "cmake", "-S", folder.path(), "-B",
           folder.path("build"), "-G", "Ninja", "-Dsource=" + source_path("")});
  INFO(result.err);
  REQUIRE(result.exit_status == 0);
  const auto commands_for = [&](const std::string& target) {
    return run({"ninja", "-C", folder.path("build"), "-t", "commands", target}).out;
  };
  const std::string all = commands_for("all");
  CHECK(contains(all, "libstepdb.a"));
  CHECK_FALSE(contains(all, "-Werror"));
  CHECK_FALSE(contains(all, "src/cli/"));
  const std::string own = commands_for("CMakeFiles/parent.dir/main.cpp.o");
  const std::string own_last = own.substr(own.rfind('\n', own.size() - 2) + 1);
  CHECK(contains(own_last, "main.cpp"));
  CHECK_FALSE(contains(own_last, " -W"));
  CHECK_FALSE(contains(own_last, " -O"));
}

TEST_CASE("Reference files are fetched by address, and kept only with their hash", "[ship]") {
  if (skipped_unless(is_installed("curl"), "curl")) return;
  const Scratch folder;
  folder.write("mirror/o/r/c/a b#ä.stp", "right");
  folder.write("mirror/o/r/c/b.stp", "wrong");
  const std::string hash = sha256("right");
  const std::string table =
      folder.write("table.tsv", "file\tsha256\trepository\tcommit\tpath\tschema\nmodels/d/a.stp\t" +
                                    hash + "\to/r\tc\ta b#ä.stp\tap214e3\nmodels/b.stp\t" + hash +
                                    "\to/r\tc\tb.stp\nmodels/c.stp\t" + hash + "\to/r\tc\tc.stp\n");
  const auto fetch = [&] {
    return run({source_path("tools/fetch-reference"), "--only", "models", "--table", table,
                "--mirror", "file://" + folder.path("mirror"), "--into", folder.path("into")});
  };
  const RunResult first = fetch();
  CHECK(first.exit_status == 1);
  CHECK(contains(first.err, "is not models/b.stp"));
  CHECK(contains(first.err, "cannot get models/c.stp"));
  CHECK(contents_of(folder.path("into/models/d/a.stp")) == "right");
  CHECK_FALSE(std::filesystem::exists(folder.path("into/models/b.stp")));
  CHECK(read_tsv(folder.path("into/models/MANIFEST.tsv")).at(0).at("file") == "d/a.stp");

  std::filesystem::remove(folder.path("mirror/o/r/c/a b#ä.stp"));
  folder.write("mirror/o/r/c/b.stp", "right");
  folder.write("mirror/o/r/c/c.stp", "right");
  CHECK(fetch().exit_status == 0);
}

// Hidden: only the next test runs it.
TEST_CASE("A check, then a skip", "[.]") {
  CHECK(std::getenv("FAIL_FIRST") == nullptr);
  CHECK(shared_path("absent.stp").empty());
  FAIL("the test went on without its file");
}

TEST_CASE("A skip names what is missing, and hides no failed check", "[ship]") {
  const auto run_with = [](const std::string& setting) {
    return run({"env", "STEPDB_SKIP_STATUS=77", setting, build_path("tests/stepdb_tests"),
                "A check\\, then a skip"});
  };
  const RunResult skipped = run_with("PASS_FIRST=1");
  CHECK(skipped.exit_status == 77);
  CHECK(contains(skipped.out, "needs absent.stp"));
  CHECK(run_with("FAIL_FIRST=1").exit_status == 1);
}

}  // namespace
}  // namespace stepdb::testing
