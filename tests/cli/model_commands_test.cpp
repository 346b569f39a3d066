#include <fmt/format.h>

#include <filesystem>

#include "support/catch.hpp"
#include "support/zoo.hpp"

namespace stepdb::testing {
namespace {

const char* const wren = "#1=BIRD('wren',0.15,.T.);\n#2=NOTE(#1,(#1));\n";
const char* const cod = "#1=FISH('cod',7,$);\n";

TEST_CASE("The same bytes change nothing, and new bytes are the next version", "[cli]") {
  const Zoo zoo;
  CHECK(contains(zoo.import("pen", wren).out, "imported pen@1"));
  const std::string before = contents_of(zoo.database);
  const RunResult again = zoo.import("copy", wren);
  CHECK(again.exit_status == 0);
  CHECK(contains(again.out, "pen@1"));
  CHECK(contents_of(zoo.database) == before);

  CHECK(contains(zoo.import("pen", cod).out, "imported pen@2"));
  CHECK(contains(zoo.command("export", {"pen"}).out, "'cod'"));
  CHECK(contains(zoo.command("export", {"pen@1"}).out, "'wren'"));
  CHECK(contains(zoo.command("export", {"1"}).out, "'wren'"));
  CHECK(contains(zoo.command("models", {"--format", "jsonl"}).out,
                 R"({"id":2,"name":"pen","version":2,"schema_name":"zoo","instances":1,)"));
}

TEST_CASE("A folder is imported recursively, past a refused file", "[cli]") {
  const Zoo zoo;
  zoo.file("in/a", wren);
  zoo.scratch.write("in/b.stp", "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n#1=BIRD('cut");
  zoo.file("in/deeper/c", cod);
  const RunResult result =
      zoo.command("import", {zoo.scratch.path("in"), "--schema", zoo.schema, "--format", "json"});
  CHECK(result.exit_status == 1);
  CHECK(contains(result.err, "b.stp:5:"));
  CHECK(contains(result.out, R"("result":"refused")"));
  CHECK(zoo.sql("SELECT name FROM step_model") == "a\nc");
}

TEST_CASE("A failed import leaves the repository as it was", "[cli]") {
  const Zoo zoo;
  zoo.import("pen", wren);
  const std::string before = contents_of(zoo.database);
  std::string many;
  for (int number = 1; number <= 30000; ++number)
    many += fmt::format("#{0}=FISH('{0}',{0},$);\n", number);

  SECTION("a missing file") {
    const RunResult result = zoo.command("import", {zoo.scratch.path("none.stp")});
    CHECK(result.exit_status == 3);
    CHECK(contains(result.err, "none.stp"));
  }
  SECTION("an unreadable record after many good ones") {
    CHECK(zoo.import("late", many + "#30001=FISH('a',(1,$);\n").exit_status == 1);
  }
  SECTION("a misfit under --strict") {
    const std::string file = zoo.file("misfit", "#1=FISH('cod','long',$);\n");
    CHECK(zoo.command("import", {file, "--schema", zoo.schema, "--strict"}).exit_status == 1);
  }
  SECTION("a full disk") {
    const RunResult result =
        run({"sh", "-c", fmt::format("ulimit -f {}; exec \"$@\"", before.size() / 512 + 64), "sh",
             build_path("stepdb"), "import", zoo.database, zoo.file("many", many), "--schema",
             zoo.schema});
    CHECK(result.exit_status == 3);
    CHECK(contains(result.err, "full"));
  }
  CHECK(contents_of(zoo.database) == before);
  CHECK(!std::filesystem::exists(zoo.database + "-journal"));
}

TEST_CASE("Repeated warnings are summed up", "[cli]") {
  const Zoo zoo;
  std::string misfits;
  for (int number = 1; number <= 2500; ++number)
    misfits += fmt::format("#{}=FISH('a','long',$);\n", number);
  const RunResult result = zoo.import("misfits", misfits);
  CHECK(result.exit_status == 0);
  CHECK(contains(result.err, "misfits.stp:8:1: warning: #1: fish.span has 'long'"));
  CHECK(std::ranges::count(result.err, '\n') < 10);
}

TEST_CASE("A query may only read", "[cli]") {
  const Zoo zoo;
  zoo.import("pen", wren);
  const std::string before = contents_of(zoo.database);
  const std::string other = zoo.scratch.path("other.db");
  for (const std::string& sql : std::vector<std::string>{
           "DELETE FROM _bird", "DELETE FROM bird", "SELECT 1; DROP TABLE _bird",
           "PRAGMA user_version = 9", "PRAGMA query_only = OFF", "CREATE TEMP TABLE t (x)",
           "VACUUM", "VACUUM INTO '" + other + "'", "ATTACH '" + other + "' AS other",
           "PRAGMA journal_mode = WAL", "", "SELEC 1"}) {
    CAPTURE(sql);
    CHECK(zoo.command("query", {sql}).exit_status == 2);
  }
  CHECK(contents_of(zoo.database) == before);
  CHECK(!std::filesystem::exists(other));
}

TEST_CASE("A query can be confined to one model", "[cli]") {
  const Zoo zoo;
  zoo.import("pen", wren);
  zoo.import("pond", "#1=FISH('cod',7,$);\n#2=NOTE(#1,(#9));\n");
  const auto answer = [&](const std::string& sql) {
    return zoo.command("query", {sql, "--model", "pond", "--format", "csv"}).out;
  };
  CHECK(answer("SELECT name FROM \"Named\"") == "name\ncod\n");
  CHECK(answer("SELECT count(*) n FROM bird") == "n\n0\n");
  CHECK(answer("SELECT name FROM step_model") == "name\npond\n");
  CHECK(answer("SELECT min(_id) n FROM step_instance") == "n\n3\n");
  CHECK(answer("SELECT target FROM step_ref ORDER BY 1") == "target\n-4\n3\n");
  const std::string plan = answer("EXPLAIN QUERY PLAN SELECT name FROM named");
  CHECK(contains(plan, "rowid>? AND rowid<?"));
}

TEST_CASE("Users' text stays text in every format", "[cli]") {
  const Zoo zoo;
  zoo.import("pen", R"(#1=FISH('=1+1,"\X\1B[2J\X\0A',7,$);)"
                    "\n");
  const auto printed = [&](const std::string& format) {
    return zoo.command("query", {"SELECT name, span, span FROM fish", "--format", format}).out;
  };
  CHECK(!contains(printed("table"), "\x1B"));
  CHECK(!contains(zoo.command("show", {"pen", "1"}).out, "\x1B"));
  CHECK(printed("csv") == "name,span,span\n\"'=1+1,\"\"\x1B[2J\n\",7,7\n");
  CHECK(printed("json") ==
        "[\n"
        R"({"name":"=1+1,\"\u001b[2J\n","span":7,"span:2":7})"
        "\n]\n");
}

TEST_CASE("A mistyped name gets a suggestion, and a wrong call exits 2", "[cli]") {
  const Zoo zoo;
  zoo.import("aviary", wren);
  const std::vector<std::pair<std::vector<std::string>, std::string>> calls = {
      {{"show", "aviery", "1"}, "did you mean 'aviary'"},
      {{"show", "aviary@3", "1"}, "newest version is 1"},
      {{"show", "aviary", "#7"}, "no instance #7"},
      {{"query", "SELECT * FROM pengiun"}, "did you mean 'penguin'"},
      {{"query", "SELECT b.sngs FROM bird b"}, "did you mean 'sings'"},
      {{"improt"}, "did you mean 'import'"},
      {{"models", "--format", "xml"}, "unknown format"},
      {{"export", "aviary", "-o", zoo.database}, "overwrite the repository"},
  };
  for (const auto& [words, hint] : calls) {
    const RunResult result = zoo.command(words.front(), {words.begin() + 1, words.end()});
    CAPTURE(words, result.err);
    CHECK(result.exit_status == 2);
    CHECK(contains(result.err, hint));
  }
}

TEST_CASE("show gives attributes and inverses", "[cli]") {
  const Zoo zoo;
  zoo.import("pen", "#9=NOTE(#4,(#4,#4));\n#4=PENGUIN('g',0.5,.F.,7,.T.,3);\n");
  CHECK(zoo.command("show", {"pen", "#4", "--format", "json"}).out ==
        R"({"model":"pen","instance":4,"_id":2,"type":"penguin","line":9,"attributes":{"name":"g",)"
        R"("span":0.5,"sings":false,"fish__span":7,"eats":"t","order":3},)"
        R"("inverses":{"notes":[{"instance":9}],"mentions":[{"instance":9},{"instance":9}]}})"
        "\n");
  CHECK(contains(zoo.command("show", {"pen", "9"}).out, "(#4 penguin, #4 penguin)"));
}

TEST_CASE("remove takes away one model and nothing else", "[cli]") {
  const Zoo zoo;
  zoo.import("pen", std::string(wren) + "#3=NOTE(#8,'x');\n");
  zoo.import("pond", cod);
  REQUIRE(zoo.command("remove", {"pen"}).exit_status == 0);
  CHECK(zoo.sql("SELECT name FROM named") == "cod");
  for (const std::string table :
       {"step_ref", "step_verbatim", "step_finding WHERE model = 1", "_bird",
        "step_original WHERE model = 1", "step_envelope WHERE model = 1"}) {
    CHECK(zoo.sql("SELECT count(*) FROM " + table) == "0");
  }
  CHECK(zoo.command("remove", {"pen"}).exit_status == 2);
}

TEST_CASE("rebind maps a stored model under another schema", "[cli]") {
  const Zoo zoo;
  const RunResult imported = zoo.command("import", {zoo.file("pen", wren)});
  CHECK(contains(imported.out, "built-in core"));
  CHECK(zoo.sql("SELECT unknown_instances, reference_count FROM step_model") == "2|2");
  std::filesystem::remove(zoo.scratch.path("pen.stp"));

  REQUIRE(zoo.command("rebind", {"pen", "--schema", zoo.schema}).exit_status == 0);
  CHECK(zoo.sql("SELECT name, notes FROM bird") == "wren|[2]");
  CHECK(zoo.sql("SELECT version, schema_name, unknown_instances FROM step_model") == "1|zoo|0");
  CHECK(zoo.sql("SELECT count(*) FROM step_verbatim") == "0");

  // The repository now has the schema, so the next file needs no option.
  zoo.command("import", {zoo.file("pond", cod)});
  CHECK(zoo.sql("SELECT name FROM fish") == "cod");
}

TEST_CASE("A model that is rebound keeps its ids between its neighbours'", "[cli]") {
  const Zoo zoo;
  zoo.import("first", "#1=FISH('a',1,$);\n");
  zoo.import("second", "#1=FISH('b',2,$);\n#2=FISH('c',3,$);\n");
  zoo.import("third", "#1=FISH('d',4,$);\n");
  REQUIRE(zoo.command("rebind", {"second", "--schema", zoo.schema}).exit_status == 0);
  CHECK(zoo.sql("SELECT _id, name, span FROM fish") == "1|a|1\n2|b|2\n3|c|3\n4|d|4");
}

TEST_CASE("Only import creates a repository", "[cli]") {
  const Zoo zoo;
  CHECK(zoo.command("models").exit_status == 3);
  CHECK(zoo.command("remove", {"pen"}).exit_status == 3);
  CHECK(zoo.command("import", {zoo.scratch.path("none.stp")}).exit_status == 3);
  CHECK(!std::filesystem::exists(zoo.database));
}

}  // namespace
}  // namespace stepdb::testing
