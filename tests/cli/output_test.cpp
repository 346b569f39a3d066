// What commands write besides the repository, and the text that they take in arguments.

#include <fmt/format.h>

#include <filesystem>

#include "support/catch.hpp"
#include "support/zoo.hpp"

namespace stepdb::testing {
namespace {

const char* const one_bird = "#1=BIRD('wren',0.15,.T.);\n";

TEST_CASE("No output replaces a database or a write-protected file", "[cli][output]") {
  namespace fs = std::filesystem;
  const Zoo zoo;
  zoo.import("pen", one_bird);
  const std::string other = zoo.scratch.path("other");
  sqlite_output(other, "CREATE TABLE mine (x)");
  const std::string kept = zoo.scratch.write("kept", "keep");
  fs::permissions(kept, fs::perms::owner_read);
  for (const auto& [path, status] : {std::pair(zoo.database, 2), {other, 2}, {kept, 3}}) {
    const std::string before = contents_of(path);
    for (std::vector<std::string> call : std::vector<std::vector<std::string>>{
             {"export", zoo.database, "pen", "-o"},
             {"report", zoo.database, "pen", "-o"},
             {"graph", zoo.database, "pen", "1", "-o"},
             {"validate", zoo.database, "pen", "--dry-run", "--junit"},
             {"check", zoo.scratch.path("pen.stp"), "--junit"}}) {
      call.push_back(path);
      CAPTURE(call);
      CHECK(run_stepdb(call).exit_status == status);
      CHECK((contents_of(path) == before));
    }
  }
}

TEST_CASE("A report replaces nothing that the check reads", "[cli][output]") {
  const Scratch folder;
  const std::string model = folder.write("model", step_file("#1=E();", "S"));
  const std::string names = folder.write("names", "LONG_NAME,LN\n");
  const std::string schema = folder.write("in/s.exp", "SCHEMA s; USE FROM t; END_SCHEMA;");
  const std::string used = folder.write("in/t.exp", "SCHEMA t; ENTITY e; END_ENTITY; END_SCHEMA;");
  for (const std::string& offered : {schema, folder.path("in")}) {
    const auto check = [&](const std::string& report) {
      return run_stepdb(
          {"check", model, "--schema", offered, "--short-names", names, "--junit", report});
    };
    for (const std::string& input : {model, names, schema, used}) {
      CAPTURE(offered, input);
      const std::string before = contents_of(input);
      CHECK(check(input).exit_status == 2);
      CHECK(contents_of(input) == before);
    }
    const std::string report = folder.write("in/report.xml", "an older report");
    CHECK(check(report).exit_status == 0);
    CHECK(contains(contents_of(report), "<testsuites>"));
  }
}

TEST_CASE("Only the original is exported with its signature", "[cli][output]") {
  const Zoo zoo;
  const std::string text = step_file(one_bird, "ZOO") + "SIGNATURE\nabcd\nENDSEC;\n";
  stepdb_output({"import", zoo.database, zoo.scratch.write("a.stp", text), "--schema", zoo.schema});
  for (const RunResult& result :
       {zoo.command("export", {"a"}), zoo.command("export", {"a", "--root", "1"})}) {
    CHECK(result.exit_status == 0);
    CHECK(result.out.ends_with("END-ISO-10303-21;\n"));
    CHECK(contains(result.err, "[signature-dropped]"));
  }
  const RunResult original = zoo.command("export", {"a", "--original"});
  CHECK(original.out + original.err == text);
  zoo.import("plain", one_bird);
  CHECK(zoo.command("export", {"plain"}).err.empty());
}

TEST_CASE("Text stays text in CSV, and numbers stay numbers", "[cli][output]") {
  const Zoo zoo;
  zoo.import("pen", "#1=BIRD('wren',-0.15,.T.);\n");
  for (const std::string text : {"=1+1", "+1+1", "-E5", "-E1-E2", "-5", "@a", " =1", "\t1"}) {
    const std::string sql = fmt::format(R"(SELECT '{0}' AS "{0}", -5 AS n, 'a-1' AS t)", text);
    CHECK(zoo.command("query", {sql, "--format", "csv"}).out ==
          fmt::format("'{0},n,t\n'{0},-5,a-1\n", text));
  }
  CHECK(contains(zoo.command("show", {"pen", "1", "--format", "csv"}).out, ",-0.15"));
}

TEST_CASE("Short names are read as a spreadsheet saves them", "[cli]") {
  const Scratch folder;
  const std::string model = folder.write("a.stp", step_file("#1=DRCTN('',(0.,0.,0.));"));
  for (const char* table :
       {"long,short\nPOINT,PNT\rDIRECTION,DRCTN\r", "1;\"DIRECTION\";\"DRCTN\"\r\n",
        "geometry_schema\tDRCTN\tDIRECTION\n", "DIRECTION,DRCTN,geometry_schema,L\344nge\n"}) {
    CAPTURE(table);
    const std::string names = folder.write("names.csv", table);
    CHECK(contains(run_stepdb({"check", model, "--short-names", names}).out, "direction.wr1"));
  }
}

TEST_CASE("Arguments in a code page are decoded, or refused if stored in doubt", "[cli][output]") {
  const Zoo zoo;
  const std::string name = "Geh\xE4use f\xFCr T\xFCr";
  // A path keeps its bytes.
  const std::string file = zoo.file("caf\xE9", one_bird);
  stepdb_output({"import", zoo.database, file, "--schema", zoo.schema, "--name", name});
  CHECK(zoo.sql("SELECT name FROM step_model") == "Gehäuse für Tür");
  CHECK(zoo.command("export", {name}).exit_status == 0);
  CHECK(zoo.command("query",
                    {"SELECT id FROM step_model WHERE name = '" + name + "'", "--format", "csv"})
            .out == "id\n1\n");

  // This is "pièce" in CP1252 and "pičce" in CP1250.
  for (const RunResult& result :
       {zoo.command("import", {file, "--name", "pi\350ce"}),
        zoo.command("seal", {name, "--waive", "*", "--reason", "pi\350ce"})}) {
    CHECK(result.exit_status == 2);
    CHECK(contains(result.err, "give it as UTF-8"));
  }
}

}  // namespace
}  // namespace stepdb::testing
