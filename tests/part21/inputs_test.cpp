#include <filesystem>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

/// Imports every file of tests/data/inputs in one call, and compares each with its row.
void check_expected_inputs(const std::vector<std::string>& options) {
  const Scratch scratch;
  const std::string database = scratch.path("inputs.db");
  const std::string folder = source_path("tests/data/inputs");
  std::vector<std::string> call = {"import", database, folder};
  call.insert(call.end(), options.begin(), options.end());
  const RunResult import = run_stepdb(call);
  CHECK(import.exit_status == 1);

  for (const TsvRow& row : read_tsv(folder + "/expected.tsv")) {
    const std::string& outcome = row.at("outcome");
    const std::string name = std::filesystem::path(row.at("file")).stem().string();
    CAPTURE(name);
    if (outcome == "refused") {
      const std::size_t start = import.err.find('/' + row.at("file") + ':');
      REQUIRE(start != std::string::npos);
      const std::string line = import.err.substr(start, import.err.find('\n', start) - start);
      CHECK(contains(line.substr(line.find("error:")), row.at("query_or_word")));
      CHECK(!contains(import.out, "imported " + name + '@'));
      continue;
    }
    std::string expected = row.at("value");
    for (std::size_t at = 0; (at = expected.find('\'', at)) != std::string::npos; at += 2)
      expected.insert(at, "'");
    const std::string sql = "SELECT (" + row.at("query_or_word") + ") = json_extract('" + expected +
                            "', '$') AS same, (SELECT count(*) > 0 FROM step_finding) AS reported";
    const std::string answer =
        stepdb_output({"query", database, sql, "--model", name, "--format", "jsonl"});
    CHECK(contains(answer, "\"same\":1"));
    if (outcome != "read")
      CHECK(contains(answer, outcome == "clean" ? "\"reported\":0" : "\"reported\":1"));
  }
}

TEST_CASE("Exporters' forms give the expected values under the core", "[part21][inputs][slow]") {
  check_expected_inputs({});
}

TEST_CASE("Exporters' forms give the expected values under AP214", "[part21][inputs][shared]") {
  if (skipped_without_shared()) return;
  check_expected_inputs({"--schema", shared_path("schemas/long/ap214e3.exp")});
}

TEST_CASE("A packed file on standard input is read, and its original is kept", "[part21][inputs]") {
  const Scratch scratch;
  const std::string database = scratch.path("a.db");
  const std::string schema = scratch.write(
      "a.exp", "SCHEMA s; ENTITY approval_role; role : STRING; END_ENTITY; END_SCHEMA;");
  const std::string bytes = contents_of(source_path("tests/data/inputs/zip.stpZ"));
  CHECK(run_stepdb({"import", database, "-", "--schema", schema}, bytes).exit_status == 0);
  CHECK(contains(stepdb_output({"export", database, "stdin"}), "#1=APPROVAL_ROLE('owner');"));
  CHECK(stepdb_output({"export", database, "stdin", "--original"}) == bytes);
}

}  // namespace
}  // namespace stepdb::testing
