#include <fmt/format.h>

#include "express/inline_schema.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/process.hpp"

namespace stepdb::express {
namespace {

using testing::contains;

/// `pattern` for each number from 1 to `count`, which stands for {0}; {1} is the one before.
std::string numbered(std::string_view pattern, int count) {
  std::string text;
  for (int i = 1; i <= count; ++i) text += fmt::format(fmt::runtime(pattern), i, i - 1);
  return text;
}

TEST_CASE("a new schema that implies too much is refused by the limit's name", "[express]") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"ENTITY e; END_ENTITY; TYPE t0 = SELECT (e); END_TYPE;" +
           numbered("TYPE t{0} = SELECT (t{1}); END_TYPE;", 4000),
       "5000000 names"},
      {"ENTITY e;" + numbered("a{0} : REAL;", 10001) + "END_ENTITY;", "10000 attributes"},
      {numbered("ENTITY e{0}; END_ENTITY;", 10001), "10000 entities"},
      {numbered("TYPE t{0} = REAL; END_TYPE;", 10001), "10000 defined types"},
      {numbered("ENTITY e{0}; END_ENTITY;", 1001) +
           "ENTITY e0; END_ENTITY; ENTITY f SUBTYPE OF (e0" + numbered(", e{0}", 1001) +
           "); END_ENTITY;",
       "1000 supertypes"},
      {"PROCEDURE p; LOCAL " + numbered("v{0} : REAL;", 10001) + "END_LOCAL; END_PROCEDURE;",
       "10000 variables"},
      {"ENTITY " + std::string(1025, 'e') + "; END_ENTITY;", "1024 letters"},
      {"USE FROM s1;" + numbered("END_SCHEMA; SCHEMA s{1}; USE FROM s{0};", 500) +
           "END_SCHEMA; SCHEMA s500; ENTITY e; END_ENTITY;",
       "200 schemas"},
  };
  for (const auto& [declarations, bound] : cases) {
    CAPTURE(bound);
    const Compilation compilation = compile(testing::inline_schema(declarations), {.is_new = true});
    REQUIRE(compilation.diagnostics.size() == 1);
    CHECK(compilation.diagnostics.front().code == "limit");
    CHECK(contains(compilation.diagnostics.front().message, "limit of " + bound));
    CHECK(compilation.diagnostics.front().location.line == 2);
  }
}

TEST_CASE("a stored schema compiles whatever its size", "[express]") {
  const auto schema =
      compile_or_throw(testing::inline_schema(numbered("TYPE t{0} = REAL; END_TYPE;", 10001)));
  CHECK(schema->types().size() == 10001);
}

TEST_CASE("wide entities and long lineages are stored, or refused by SQLite's limit", "[express]") {
  const testing::Scratch folder;
  const std::string schema = folder.write(
      "s.exp", "SCHEMA s; ENTITY wide;" + numbered("a{0} : INTEGER;", 2000) + "END_ENTITY;" +
                   "ENTITY half;" + numbered("a{0} : INTEGER;", 1100) + "END_ENTITY;" +
                   "ENTITY whole SUBTYPE OF (half);" + numbered("b{0} : INTEGER;", 1100) +
                   "END_ENTITY; ENTITY e0; END_ENTITY;" +
                   numbered("ENTITY e{0} SUBTYPE OF (e{1}); c{0} : REAL; END_ENTITY;", 190) +
                   "END_SCHEMA;");
  const std::string db = folder.path("r.db");
  const auto import = [&](const std::string& record) {
    const std::string file = folder.write("m.stp", testing::step_file(record, "S"));
    return testing::run_stepdb({"import", db, file, "--schema", schema});
  };
  const testing::RunResult refusal = import("#1=WIDE(" + numbered("{0},", 1999) + "0);");
  CHECK(refusal.exit_status == 1);
  CHECK(contains(refusal.err, "2001 columns, more than SQLite's limit of 2000 [limit]"));

  const std::string record = "#1=WHOLE(" + numbered("{0},", 2199) + "2200);";
  REQUIRE(import(record).exit_status == 0);
  CHECK(testing::sqlite_output(db,
                               "SELECT a1, b896 FROM whole; SELECT b1100 FROM _whole;"
                               "SELECT count(c190) FROM e190") == "1|1996\n2200\n0");
  CHECK(contains(testing::stepdb_output({"export", db, "m"}), record));
  CHECK(testing::run_stepdb({"verify", db}).exit_status == 0);
}

}  // namespace
}  // namespace stepdb::express
