#include "archive/seal/canonical.hpp"
#include "archive/workshop.hpp"
#include "base/digest.hpp"
#include "support/catch.hpp"

namespace stepdb::testing {
namespace {

TEST_CASE("A refusal prints the waiver file that lets the model pass", "[archive][seal]") {
  const Workshop shop;
  const RunResult refusal = shop.stepdb({"seal", "spares", "--waive", "crate", "--reason", "ours"});
  CHECK(refusal.exit_status == 1);
  CHECK(contains(refusal.err, "[not-waived]"));
  CHECK(contains(refusal.out, "\ncrate: ours\n"));
  CHECK(shop.sql("SELECT status FROM step_model WHERE name = 'spares'") == "invalid");

  const std::string file = shop.scratch.write("waivers.txt", refusal.out);
  CHECK(shop.stepdb({"seal", "gearbox", "--waivers", file}).exit_status == 1);
  CHECK(shop.stepdb({"seal", "spares", "--waivers", file}).exit_status == 0);
  CHECK(shop.sql("SELECT status FROM step_model ORDER BY id") == "invalid\nsealed");
  CHECK(shop.stepdb({"verify"}).exit_status == 0);
}

TEST_CASE("A waiver covers its rule and its instance, and no other", "[archive][seal]") {
  const std::vector<Finding> findings = {
      {"gear.wr1", FindingKind::where, 1},
      {"gear.wr1", FindingKind::where, 2},
      {"gear.wr10", FindingKind::where, 1},
      {"all.wr1", FindingKind::global, {}, 0, "", Outcome::not_evaluated}};
  const std::vector<std::tuple<const char*, const char*, std::size_t>> cases = {
      {"", "", 4},
      {"gear.wr1: a", "gear.wr1: a\n", 2},
      {"GEAR.WR1#2 a\r\n# gear.wr10: no\n", "gear.wr1#2: a\n", 3},
      {"\u00A0gear.wr1:\u00A0a\u00A0b", "gear.wr1: a\u00A0b\n", 2},
      {"gear.wr1#3: a\nall.wr1#1: b", "", 4},
      {"gear: a\ngear.wr1#2: #2 is special",
       "gear.wr1: a\ngear.wr1#2: #2 is special\ngear.wr10: a\n", 1},
      {"*.wr1: a\nall.wr1: b", "gear.wr1: a\nall.wr1: b\n", 1},
  };
  for (const auto& [file, applied, unwaived] : cases) {
    INFO(file);
    const auto match = archive::match_waivers(archive::parse_waivers(file, "w"), findings);
    CHECK(archive::waivers_text(match.applied) == applied);
    CHECK(match.unwaived.size() == unwaived);
  }
  for (const char* line :
       {"gear.wr1", "gear.wr1:", "gear.wr1 #2: a", "gear.wr1#x: a", ": a", "gear\u200B.wr1: a"}) {
    INFO(line);
    CHECK_THROWS_AS(archive::parse_waivers(line, "w"), Error);
  }
}

TEST_CASE("A reason is sealed as it was meant, or not at all", "[archive][seal]") {
  const Workshop shop;
  const auto seal_with = [&](const std::string& bytes) {
    return shop.stepdb({"seal", "gearbox", "--waivers", shop.scratch.write("w.txt", bytes)});
  };
  // This is "pièce" in CP1252 and "pičce" in CP1250.
  const RunResult doubtful = seal_with("# one\rgear.wr1: pi\350ce\r");
  CHECK(doubtful.exit_status == 2);
  CHECK((contains(doubtful.err, "w.txt:2") && contains(doubtful.err, "save it as UTF-8")));
  CHECK(archive::parse_waivers("# pi\350ce\ngear.wr1: a", "w").size() == 1);

  CHECK(seal_with("*: other\rgear.wr1: Gepr\374ft von M\374ller\r").exit_status == 0);
  CHECK(shop.sql("SELECT reason FROM step_waiver") == "Geprüft von Müller");
}

TEST_CASE("A waiver without a reason is a wrong call", "[archive][seal]") {
  const Workshop shop;
  CHECK(shop.stepdb({"seal", "gearbox", "--waive", "gear.wr1"}).exit_status == 2);
  CHECK(shop.stepdb({"seal", "gearbox", "--waive", "gear.wr1", "--reason", " "}).exit_status == 2);
  const RunResult bad_file =
      shop.stepdb({"seal", "gearbox", "--waivers", shop.scratch.write("w.txt", "\ngear.wr1\n")});
  CHECK(bad_file.exit_status == 2);
  CHECK(contains(bad_file.err, "w.txt:2"));
}

TEST_CASE("What was not evaluated needs a waiver too", "[archive][seal]") {
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  const std::string schema =
      scratch.write("s.exp",
                    "SCHEMA s; ENTITY e; WHERE wr1: f(); END_ENTITY; FUNCTION f: BOOLEAN;"
                    " REPEAT WHILE TRUE; ; END_REPEAT; RETURN (TRUE); END_FUNCTION; END_SCHEMA;");
  stepdb_output({"import", db, scratch.write("endless.stp", step_file("#1=E();\n", "S")),
                 "--schema", schema});
  const RunResult endless = run_stepdb({"seal", db, "endless", "--max-steps", "1000"});
  CHECK(endless.exit_status == 1);
  CHECK(contains(endless.out, "# 1 not evaluated"));

  stepdb_output({"import", db, scratch.write("alien.stp", step_file("#1=ALIEN();\n", "OTHER"))});
  const RunResult alien = run_stepdb({"seal", db, "alien"});
  CHECK(alien.exit_status == 1);
  CHECK(contains(alien.out, "\noutside-core: "));
  stepdb_output({"seal", db, "alien", "--waivers", scratch.write("w.txt", alien.out)});
  CHECK(run_stepdb({"verify", db}).exit_status == 0);
}

TEST_CASE("The seal records the hashes of the documented forms", "[archive][seal]") {
  const Workshop shop;
  shop.seal_gearbox();
  const std::string canonical =
      "#10 TRAIN/2 s7:gearbox l2 l2 #20 #30 l2 #30 #40\n"
      "#20 GEAR/4 s6:pinion i9 r4029000000000000 e6:HOBBED\n"
      "#30 IDLER/4 s16:Zwischenrad \xC3\xB8"
      "40 i40 * $\n"
      "#40 (GEAR/3 INSPECTED_ITEM/3 ITEM/1) i60 r8000000000000000 e6:GROUND e1:U"
      " t14:LENGTH_MEASURE r3fb999999999999a b3:0F3 s5:wheel\n";
  store::Connection repository(shop.db, store::Access::read);
  std::string written;
  archive::write_canonical(repository, repository.model("gearbox"),
                           [&](std::string_view lines) { written += lines; });
  CHECK(written == canonical);
  CHECK(
      shop.sql(
          "SELECT original_sha256, schema_sha256, tables_sha256, waivers_sha256 FROM step_seal") ==
      join({sha256(contents_of(gears_path("gearbox.stp"))),
            sha256(contents_of(gears_path("gears.exp"))), sha256(canonical),
            sha256("gear.wr1#20: profile-shifted\n")},
           "|"));
  CHECK(shop.sql("SELECT rule, instance FROM step_finding WHERE model = 1") == "gear.wr1|20");
}

TEST_CASE("No command changes a sealed model", "[archive][seal]") {
  const Workshop shop;
  shop.seal_gearbox();
  const std::string before = contents_of(shop.db);
  CHECK(shop.stepdb({"remove", "gearbox"}).exit_status == 1);
  CHECK(shop.stepdb({"rebind", "gearbox", "--schema", gears_path("gears.exp")}).exit_status == 1);
  CHECK(contains(shop.stepdb({"seal", "gearbox"}).out, "already sealed"));
  CHECK((contents_of(shop.db) == before));
  CHECK(shop.stepdb({"validate", "gearbox"}).exit_status == 1);
  CHECK(shop.stepdb({"remove", "spares"}).exit_status == 0);
  CHECK(shop.sql("SELECT status FROM step_model") == "sealed");
  CHECK(shop.stepdb({"verify"}).exit_status == 0);
}

TEST_CASE("No statement of another client changes a sealed model", "[archive][seal]") {
  const Workshop shop;
  stepdb_output({"seal", shop.db, "gearbox", "--waive", "gear", "--reason", "shifted", "--attach",
                 gears_path("gears.exp")});
  // The core's tables are created after the seal.
  stepdb_output({"import", shop.db, gears_path("label.stp")});
  const std::string before = content_of(shop.db);
  SQLite::Database client(shop.db, SQLite::OPEN_READWRITE);
  std::vector<std::string> statements = {
      "INSERT INTO _product (_id) VALUES (1)",
      "INSERT OR IGNORE INTO _train (_id) VALUES (2)",
      "UPDATE OR REPLACE _gear SET _id = 2 WHERE _id = 5",
      "INSERT INTO _inspected_item (_id) SELECT 3",
      "INSERT INTO step_instance_row (_model) VALUES (1)",
      "INSERT INTO step_verbatim VALUES (1, 0, '$')",
      "INSERT INTO step_ref_row VALUES (5, 1, 1, 9)",
      "INSERT INTO step_ref_row VALUES (1, 5, 1, 9)",
      "UPDATE step_model SET status = 'valid' WHERE id = 1",
      "UPDATE OR REPLACE step_model SET name = 'gearbox' WHERE id = 2",
      "UPDATE step_model SET first_id = 1 WHERE id = 2",
      ("REPLACE INTO step_finding SELECT id, 2, rule, kind, 1, 1, '', outcome, NULL, NULL"
       " FROM step_finding WHERE model = 1"),
  };
  for (const std::string& table :
       store::select_texts(client,
                           "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT IN"
                           " ('sqlite_sequence', 'step_verbatim')"
                           " AND name NOT LIKE '%product%' AND name NOT LIKE '%context%'")) {
    const auto columns =
        store::select_texts(client, "SELECT name FROM pragma_table_info(?)", table);
    // The sealed model has no row in most of these, so one is put in.
    if (columns.front() == "_model" || columns.front() == "model") {
      statements.push_back(join({"INSERT OR REPLACE INTO", table, "VALUES (",
                                 join(std::vector<std::string>(columns.size(), "1"), ","), ")"},
                                " "));
      if (!store::select_integer(
              client, join({"SELECT 1 FROM", table, "WHERE", columns.front(), "= 1"}, " ")))
        continue;
    }
    const std::string& column = columns.back();
    statements.push_back("DELETE FROM " + table);
    statements.push_back(join({"UPDATE", table, "SET", column, "=", column}, " "));
    statements.push_back(join({"REPLACE INTO", table, "SELECT * FROM", table}, " "));
  }
  for (const std::string& statement : statements) {
    client.tryExec(statement);
    const std::string message = client.getErrorMsg();
    INFO(statement << ": " << message);
    CHECK((contains(message, "sealed") || contains(message, "the log")));
  }
  CHECK((content_of(shop.db) == before));
  CHECK(client.exec("UPDATE _item SET name = 'x' WHERE _id = 5") == 1);
  CHECK(client.exec("DELETE FROM step_finding WHERE model = 2") > 0);
}

TEST_CASE("A damaged model is not sealed", "[archive][seal]") {
  const Workshop shop;
  shop.sql("UPDATE _gear SET teeth = 19 WHERE teeth = 9");
  const RunResult result = shop.stepdb({"seal", "gearbox"});
  CHECK(result.exit_status == 1);
  CHECK(contains(result.err, "#20: _gear.teeth is 19, but the original gives 9"));
}

TEST_CASE("A proposed waiver names the defect of the schema that explains a finding",
          "[archive][seal][shared]") {
  if (skipped_without_shared()) return;
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  stepdb_output({"import", db, shared_path("models/io1-cm-214.stp"), "--schema",
                 shared_path("schemas/long/ap214e3.exp")});
  const std::string proposal = run_stepdb({"seal", db, "io1-cm-214"}).out;
  for (const std::string rule :
       {"application_protocol_definition_required.wr1", "subtype_mandatory_founded_item.wr1"}) {
    CHECK(contains(proposal, rule + ": known defect of the schema"));
  }
  CHECK(contains(proposal, "product_requires_id_owner.wr1: accepted as delivered"));
}

}  // namespace
}  // namespace stepdb::testing
