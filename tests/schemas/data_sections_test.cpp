#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

std::string file_with_sections(const std::string& schemas, const std::string& sections) {
  return "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'3;1');\n"
         "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA((" +
         schemas + "));\nENDSEC;\n" + sections + "END-ISO-10303-21;\n";
}

std::string section_under(const std::string& schema, const std::string& records) {
  return "DATA('" + schema + "',('" + schema + "'));\n" + records + "\nENDSEC;\n";
}

/// Two schemas that mean different things by `b`, `size` and `choice`.
struct RivalSchemas : Scratch {
  RivalSchemas() {
    write("s/one.exp", R"(SCHEMA one;
      TYPE size = STRING; END_TYPE; TYPE choice = SELECT (size); END_TYPE;
      ENTITY b; name : STRING; v : choice; END_ENTITY; ENTITY only_one; END_ENTITY; END_SCHEMA;)");
    write("s/two.exp", R"(SCHEMA two;
      TYPE size = INTEGER; END_TYPE; TYPE choice = SELECT (size); END_TYPE;
      ENTITY b; name : INTEGER; v : LIST OF choice; next : OPTIONAL b;
      WHERE wr1: name > 0; wr2: 'TWO.B' IN TYPEOF(SELF); END_ENTITY;
      ENTITY c SUBTYPE OF (b); END_ENTITY; END_SCHEMA;)");
  }

  RunResult check(const std::string& schemas, const std::string& sections) const {
    return run_stepdb(
        {"check", write("m.stp", file_with_sections(schemas, sections)), "--schema", path("s")});
  }
};

TEST_CASE("Each DATA section is stored, exported and bagged under its own schema", "[finder]") {
  const RivalSchemas folder;
  const std::string text = file_with_sections(
      "'ONE','TWO'", section_under("ONE", "#1=B('x',SIZE('big'));") +
                         section_under("TWO", "#2=B(1,(SIZE(7)),#3);\n#3=(B(2,(),$)C());"));
  const std::string file = folder.write("m.stp", text);
  const std::string db = folder.path("r.db");
  CHECK(run_stepdb({"check", file, "--schema", folder.path("s")}).exit_status == 0);
  stepdb_output({"import", db, file, "--schema", folder.path("s"), "--strict"});
  stepdb_output({"validate", db, "m"});
  stepdb_output({"seal", db, "m"});
  stepdb_output({"bag", db, "m", folder.path("bag")});
  const std::string restored = folder.path("restored.db");
  stepdb_output({"restore", restored, folder.path("bag")});
  for (const std::string& each : {db, restored}) {
    CHECK(sqlite_output(each, "SELECT _no, name, v FROM b; SELECT _no, name FROM two__b") ==
          "1|x|big\n2|1\n3|2");
    CHECK(stepdb_output({"export", each, "m"}) == text);
    CHECK(run_stepdb({"verify", each}).exit_status == 0);
  }

  // The repository has both schemas now, so the next such file needs no folder.
  const std::string next = folder.write(
      "next.stp",
      file_with_sections("'ONE','TWO'", section_under("TWO", "#2=B(5,(),$);") +
                                            section_under("ONE", "#1=B('y',SIZE(''));")));
  stepdb_output({"import", db, next, "--strict"});
  CHECK(run_stepdb({"validate", db, "next"}).exit_status == 0);
  CHECK(run_stepdb({"verify", db}).exit_status == 0);
}

TEST_CASE("A DATA section is judged by its own schema alone", "[finder]") {
  const RivalSchemas folder;
  const std::string first = section_under("ONE", "#1=ONLY_ONE();");
  const auto findings = [&](const std::string& records) {
    return folder.check("'ONE','TWO'", first + section_under("TWO", records)).out;
  };
  CHECK(contains(findings("#2=B(0,(),$);"), "two__b.wr1 (where): 1 violation"));
  CHECK(contains(findings("#2=B(1,(SIZE('big')),$);"), "two__b.v has 'big'"));
  CHECK(contains(findings("#2=ONLY_ONE();"), "ONLY_ONE is not an entity of two"));
  CHECK(folder.check("'ONE','TWO'", section_under("TWO", "#2=B(1,(),$);")).exit_status == 0);
  CHECK(contains(folder.check("'ONE','SIX'", first + section_under("SIX", "")).err,
                 "SIX, which a DATA section names, is not at hand"));

  std::string many;
  for (int i = 0; i < 17; ++i) many += section_under("S" + std::to_string(i), "");
  CHECK(contains(folder.check("'ONE'", many).err, "limit of 16 schemas [limit]"));
}

TEST_CASE("A DATA section may name its schema by protocol", "[finder]") {
  const RivalSchemas folder;
  folder.write("s/ap214.exp", "SCHEMA automotive_design; ENTITY b; END_ENTITY; END_SCHEMA;");
  const std::string text = file_with_sections(
      "'ONE','AUTOMOTIVE_DESIGN_CC2'", section_under("ONE", "#1=B('x',SIZE(''));") +
                                           section_under("AUTOMOTIVE_DESIGN_CC2", "#2=B();"));
  const std::string db = folder.path("r.db");
  stepdb_output(
      {"import", db, folder.write("m.stp", text), "--schema", folder.path("s"), "--strict"});
  CHECK(sqlite_output(db, "SELECT _no FROM automotive_design__b") == "2");
  CHECK(stepdb_output({"export", db, "m"}) == text);
}

TEST_CASE("A model keeps the reading that an earlier version gave it", "[finder]") {
  const RivalSchemas folder;
  const std::string db = folder.path("r.db");
  stepdb_output({"restore", db, source_path("tests/data/early_bag/bag")});
  CHECK(run_stepdb({"verify", db}).exit_status == 0);
  CHECK(sqlite_output(db, "SELECT _no FROM b") == "1\n2");
  const std::string exported = stepdb_output({"export", db, "early"});
  CHECK(contains(exported, "DATA('2',('TWO'));\n#2=B(1,2);\n#3=U(1,1,"));
  const RunResult as_new = run_stepdb({"check", folder.write("m.stp", exported)});
  CHECK(contains(as_new.err, "[limit]"));
}

}  // namespace
}  // namespace stepdb::testing
