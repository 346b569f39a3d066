#include "express/compiler.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"
#include "support/validating.hpp"

// The files of tests/data/cases/language, each of which shows one point of EXPRESS or Part 21.

namespace stepdb::testing {
namespace {

std::string language_case(const std::string& name) {
  return source_path("tests/data/cases/language/" + name);
}

std::uint64_t violations_in(const std::string& stem) {
  const std::string schema = language_case(stem + ".exp");
  return validate_text(express::compile_or_throw({{schema, contents_of(schema)}}),
                       contents_of(language_case(stem + ".stp")))
      .count(Outcome::violated);
}

TEST_CASE("each case of the language has its number of violations", "[validation]") {
  for (const TsvRow& row : read_tsv(language_case("expected.tsv"))) {
    const std::string& file = row.at("file");
    if (!file.ends_with(".stp")) continue;
    INFO(row.at("reason"));
    CHECK(std::to_string(violations_in(file.substr(0, file.size() - 4))) == row.at("violations"));
  }
  CHECK(violations_in("typed_equality") == 0);
}

TEST_CASE("a conflict is named, and a NaN costs only its own value", "[validation]") {
  const RunResult conflict = run_stepdb({"check", language_case("conflict-marker.stp")});
  CHECK(conflict.exit_status == 1);
  CHECK(contains(conflict.err, "merge conflict"));

  const Scratch folder;
  stepdb_output(
      {"import", folder.path("r.db"), language_case("nan-ind-with-point.ifc"), "--name", "m"});
  CHECK(contains(stepdb_output({"export", folder.path("r.db"), "m"}),
                 "#1=IFCDIRECTION((-nan(ind).,-nan(ind).,1.));\n#2=IFCCARTESIANPOINT"));
}

TEST_CASE("IFC4X2 is read under whichever neighbour fits", "[validation]") {
  const Scratch folder;
  const std::string point = "ENTITY IfcCartesianPoint; c : LIST OF REAL; END_ENTITY;";
  const auto verdict = [&] {
    return run_stepdb({"check", language_case("ifc4x2-bridge.ifc"), "--schema", folder.path()}).out;
  };
  folder.write("a.exp", "SCHEMA IFC4;" + point + "END_SCHEMA;");
  CHECK(contains(verdict(), "IFCBRIDGE is not an entity of ifc4"));
  folder.write("b.exp", "SCHEMA IFC4X3_ADD2;" + point +
                            "ENTITY IfcBridge; a, b, c, d, e, f, g, h, i, j : OPTIONAL STRING;"
                            "END_ENTITY; END_SCHEMA;");
  CHECK(contains(verdict(), ": valid\n  checked against the published schema ifc4x3_add2"));
}

}  // namespace
}  // namespace stepdb::testing
