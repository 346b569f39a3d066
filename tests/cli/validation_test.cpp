#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

/// A schema, a valid file and an invalid one.
struct BoltFiles {
  Scratch folder;
  std::string schema = folder.write("bolts.exp", R"(SCHEMA bolts;
    ENTITY part ABSTRACT SUPERTYPE; name : STRING; UNIQUE ur1 : name; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); size : OPTIONAL REAL;
    DERIVE radius : REAL := size / 2; WHERE wr1 : size > 0; wr2 : name LIKE 'M*'; END_ENTITY;
    RULE few FOR (part); WHERE wr1 : SIZEOF(part) < 9; END_RULE;
    END_SCHEMA;)");
  std::string good = folder.write("models/good.stp", step_file("#1=BOLT('M6',$);", "BOLTS"));
  std::string bad = folder.write(
      "models/bad.stp", step_file("#1=BOLT('M6',-6.);\n#2=BOLT('<&\\X\\1B',8.);", "BOLTS"));
  std::string database = folder.path("bolts.db");

  RunResult check(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"check", "--schema", schema});
    return run_stepdb(arguments);
  }

  /// Lets SQLite parse the JSON, as `j`.
  std::string select_from(const std::string& json, const std::string& columns) const {
    return sqlite_output(":memory:", "SELECT " + columns + " FROM (SELECT CAST(readfile('" +
                                         folder.write("out.json", json) + "') AS TEXT) AS j)");
  }
};

TEST_CASE_METHOD(BoltFiles, "check groups findings by rule, and exits by its verdict",
                 "[validation]") {
  const RunResult failed = check({bad});
  CHECK(failed.exit_status == 1);
  CHECK(contains(failed.out,
                 "error: bolt.wr1 (where): 1 violation\n"
                 "  A condition that the schema sets for every 'bolt' is not met. A receiver would "
                 "lose or misread part of the model.\n"
                 "  rule: size > 0\n"
                 "  #1, line 8: bolt breaks the rule: size = -6.0\n"));
  CHECK(contains(failed.out,
                 "not valid: 2 violations\n  checked against the published schema bolts"));
  CHECK_FALSE(contains(failed.out, "\x1B"));

  const RunResult passed = check({good});
  CHECK(passed.exit_status == 0);
  CHECK_FALSE(contains(passed.out, "bolt.wr1"));
  CHECK(contains(check({good, "--unknown"}).out, "bolt.wr1 (where): 1 UNKNOWN"));
  CHECK(check({bad, "--skip", "bolt.wr1,bolt.wr2"}).exit_status == 0);
  CHECK(contains(check({bad, "--rule", "blot"}).err, "[unknown-rule]"));
  CHECK(check({bad, "--kind", "wher"}).exit_status == 2);
}

TEST_CASE_METHOD(BoltFiles, "check reports every file, in every format", "[validation]") {
  folder.write("models/cut.stp", "ISO-10303-21;\nHEADER;");
  const std::string models = folder.path("models");
  const RunResult json = check({models, "--format", "json"});
  CHECK(json.exit_status == 1);
  CHECK(select_from(
            json.out,
            "json_extract(j, '$[0].model', '$[0].schema', '$[0].valid', "
            "'$[0].not_evaluated', '$[0].basis', '$[1].valid', '$[2].valid', '$[2].unknown')") ==
        R"(["bad","bolts",false,0,"published",false,true,1])");
  CHECK(select_from(json.out, "json_remove(json_extract(j, '$[0].findings[0]'), '$.sentence')") ==
        R"({"rule":"bolt.wr1","kind":"where","instance":1,"line":8,)"
        R"("message":"bolt breaks the rule: size = -6.0","outcome":"violated",)"
        R"("severity":"error","part":null})");
  CHECK(select_from(check({good, "--format", "jsonl"}).out, "json_extract(j, '$.model')") ==
        "good");
  CHECK(contains(check({bad, "--format", "csv"}).out, "\nbad,bolt.wr1,where,1,8,"));

  const std::string junit =
      check({models, "--format", "junit", "--junit", folder.path("j.xml")}).out;
  CHECK(contents_of(folder.path("j.xml")) == junit);
  CHECK(contains(junit, R"(tests="2" failures="2" errors="0")"));
  CHECK(contains(junit, R"(<testcase classname="good" name="valid">)"));
  CHECK(contains(junit, "&#60;&#38;"));
  CHECK_FALSE(contains(junit, "\x1B"));
}

TEST_CASE_METHOD(BoltFiles, "a file that cannot be read stops no other", "[validation]") {
  const RunResult result = check({folder.path("missing.stp"), good});
  CHECK(result.exit_status == 3);
  CHECK(contains(result.out, "1 of 2 models valid"));
  const RunResult piped = run_stepdb({"check", "-", "--schema", schema}, contents_of(good));
  CHECK(piped.exit_status == 0);
}

TEST_CASE_METHOD(BoltFiles, "validate stores the findings and the status", "[validation]") {
  stepdb_output({"import", database, bad, good, "--schema", schema});
  const auto stored = [&] {
    return sqlite_output(database,
                         "SELECT name, status, (SELECT group_concat(rule || '#' || instance)"
                         " FROM step_finding WHERE model = m.id) FROM step_model m ORDER BY name");
  };
  CHECK(run_stepdb({"validate", database, "bad", "--dry-run"}).exit_status == 1);
  CHECK(run_stepdb({"validate", database, "bad", "--skip", "bolt"}).exit_status == 0);
  CHECK(stored() == "bad|imported|\ngood|imported|");

  const RunResult result = run_stepdb({"validate", database, "bad", "--format", "csv"});
  CHECK(result.exit_status == 1);
  CHECK(result.out == check({bad, "--format", "csv"}).out);
  CHECK(run_stepdb({"validate", database, "bad"}).exit_status == 1);
  CHECK(run_stepdb({"validate", database, "good", "--unknown"}).exit_status == 0);
  CHECK(stored() == "bad|invalid|bolt.wr1#1,bolt.wr2#2\ngood|valid|");

  CHECK(run_stepdb({"validate", database, "good", "--junit", database}).exit_status == 2);
}

TEST_CASE_METHOD(BoltFiles, "a model outside the core is not called valid", "[validation]") {
  stepdb_output({"import", database, good});
  const RunResult result = run_stepdb({"validate", database, "good"});
  CHECK(result.exit_status == 1);
  CHECK(contains(result.out, "the built-in core, which does not know 1 of 1 instance\n"));
  CHECK(sqlite_output(database, "SELECT status FROM step_model") == "imported");
}

TEST_CASE_METHOD(BoltFiles, "schema check tells errors from warnings", "[express]") {
  CHECK(
      contains(stepdb_output({"schema", "check", schema, "--format", "csv"}), "\nbolts,2,0,0,1,"));
  const std::string flawed =
      folder.write("flawed.exp", "SCHEMA f; ENTITY e; WHERE nothing; END_ENTITY; END_SCHEMA;");
  const RunResult warned = run_stepdb({"schema", "check", flawed});
  CHECK(warned.exit_status == 0);
  CHECK(contains(warned.err, "flawed.exp:1:27: warning: "));
  CHECK(run_stepdb({"schema", "check", flawed, "--strict"}).exit_status == 1);

  folder.write("broken.exp", "SCHEMA b; ENTITY e; a : nothing; END_ENTITY; END_SCHEMA;");
  const RunResult refused = run_stepdb({"schema", "check", folder.path()});
  CHECK(refused.exit_status == 1);
  CHECK(contains(refused.err, "broken.exp:1:25: error: "));
}

TEST_CASE_METHOD(BoltFiles, "schema show lists what an entity has and inherits", "[express]") {
  CHECK(stepdb_output({"schema", "show", "BOLT", "--schema", schema, "--format", "csv"}) ==
        "kind,name,declared_by,definition\n"
        "supertype,part,,ABSTRACT\n"
        "attribute,name,part,STRING\n"
        "attribute,size,bolt,OPTIONAL REAL\n"
        "derived,radius,bolt,REAL := size / 2\n"
        "unique,ur1,part,name\n"
        "where,wr1,bolt,size > 0\n"
        "where,wr2,bolt,name LIKE 'M*'\n"
        "global,few,part,\n");
  CHECK(contains(stepdb_output({"schema", "show", "few", "--schema", schema}), "RULE few FOR"));
  CHECK(
      contains(stepdb_output({"schema", "show", "oriented_edge"}), "  edge_start : * vertex := "));
  const RunResult mistyped = run_stepdb({"schema", "show", "vectr"});
  CHECK(mistyped.exit_status == 2);
  CHECK(contains(mistyped.err, "did you mean 'vector'?"));
}

}  // namespace
}  // namespace stepdb::testing
