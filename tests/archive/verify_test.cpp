#include <random>

#include "archive/damaging.hpp"
#include "archive/repair/repair.hpp"
#include "base/digest.hpp"
#include "store/ledger/log.hpp"
#include "store/migrations.hpp"
#include "support/catch.hpp"

namespace stepdb::testing {
namespace {

TEST_CASE("Each of 200 changed bytes in stored content is caught", "[archive][verify][slow]") {
  const Workshop shop;
  shop.seal_gearbox();
  stepdb_output({"bag", shop.db, "spares", shop.scratch.path("bag")});
  stepdb_output({"remove", shop.db, "spares"});
  stepdb_output({"restore", shop.db, shop.scratch.path("bag")});
  REQUIRE(damage_in(shop.db).empty());
  const std::string file = contents_of(shop.db);
  const auto offsets = value_offsets(shop.db);
  REQUIRE(offsets.size() > 25);

  std::mt19937 random(7);
  auto place = offsets.begin();
  for (int trial = 0; trial < 200; ++trial) {
    // Each table and index in turn, so that the large ones do not take all the trials.
    if (++place == offsets.end()) place = offsets.begin();
    const std::size_t offset = place->second[random() % place->second.size()];
    std::string changed = file;
    changed[offset] = static_cast<char>(changed[offset] ^ (1 + random() % 255));
    INFO(place->first << " at " << offset << ": " << printable(changed.substr(offset - 20, 40)));
    CHECK_FALSE(damage_in(shop.scratch.write("changed.db", changed)).empty());
  }
}

TEST_CASE("Damage is named, and repaired where it follows from what is intact",
          "[archive][verify][slow]") {
  struct Case {
    const char* change;
    const char* report;
    bool is_repairable = true;
  };
  const std::vector<Case> cases = {
      {"UPDATE _item SET name = 'x' WHERE _id = 2",
       "gearbox@1: #20: _item.name is 'x', but the original gives 'pinion'"},
      {"UPDATE _gear SET width = 0.0 WHERE _id = 4", "#40: _gear.width is 0.0, but"},
      {"UPDATE _item SET name = CAST(name AS BLOB) WHERE _id = 5",
       "spares@1: #1: _item.name is a BLOB"},
      {"DELETE FROM _gear WHERE _id = 3", "#30: a row is missing from _gear"},
      {"INSERT INTO _train VALUES (2, '[]')", "#20: _train has a row that"},
      {"INSERT INTO _inspected_item (_id) VALUES (5)", "spares@1: #1: _inspected_item has a row"},
      {"INSERT INTO _gear (_id) VALUES (-1), (99)", "_gear has 2 rows of no model"},
      {"UPDATE step_instance_row SET _no = 21 WHERE _no = 20", "#20: step_instance_row._no is 21"},
      {"DELETE FROM step_ref_row WHERE target = 2", "#10: a row is missing from step_ref_row"},
      {"DELETE FROM step_ref_row WHERE target < 0", "spares@1: #2: a row is missing"},
      {"DELETE FROM step_verbatim", "spares@1: #3: a row is missing from step_verbatim"},
      {"DELETE FROM step_role WHERE id = (SELECT max(id) FROM step_role)", "step_role lacks"},
      {"UPDATE step_type SET name = 'cog' WHERE name = 'gear'", "GEAR/4: its name or"},
      {"DELETE FROM step_type_entity WHERE entity = 'gear'", "GEAR/4: its name or"},
      {"UPDATE step_attribute SET type = 'REAL'", "the dictionary of schema gears"},
      {"UPDATE step_model SET name = 'x' WHERE id = 1",
       "its name is 'x', but the log has 'gearbox'"},
      {"UPDATE step_model SET status = 'valid'", "its status is 'valid'"},
      {"UPDATE step_model SET last_id = 1000000000000 WHERE id = 1", "its last_id is"},
      {"UPDATE step_model SET author = '[]'", "the header in step_model"},
      {"UPDATE step_model SET encoding = CAST(encoding AS BLOB)", "step_model.encoding holds"},
      {"DELETE FROM step_model WHERE id = 1", "gearbox@1: it was never removed"},
      {"DELETE FROM step_envelope", "the header of gearbox@1 is missing"},
      {"DELETE FROM step_finding", "spares@1: its findings have changed"},
      {"UPDATE step_finding SET kind = 'x'", "gearbox@1: its findings have changed"},
      {"UPDATE step_finding SET severity = iif(severity = 'note', 'error', 'note') WHERE model = 1",
       "gearbox@1: its findings have changed"},
      {"UPDATE step_finding SET part = 'x' WHERE model = 2", "spares@1: its findings have changed"},
      {"UPDATE step_model SET sound = 1 WHERE id = 2", "spares@1: its sound is '1'"},
      {"UPDATE step_model SET sound = NULL", "its soundness is not the sealed one"},
      {"UPDATE step_folder SET folder = '/x'", "gearbox@1: its folder is"},
      {"DELETE FROM step_folder", "spares@1: its folder is ''"},
      {"UPDATE step_original SET piece = 1", "step_original has changed"},
      {"DROP TABLE _gear", "no such table: _gear"},
      {"DROP TABLE step_ref_row", "the table step_ref_row is missing"},
      {"ALTER TABLE _gear RENAME teeth TO cogs", "no such column: teeth"},
      {"DROP VIEW gear", "the view gear is missing"},
      {"UPDATE sqlite_master SET sql = replace(sql, 'SELECT', 'SELEKT') WHERE name = 'train'",
       "SQLite cannot open the file"},
      {"UPDATE sqlite_master SET sql = replace(sql, 'UTC', 'UT1')", "the table step_log is not"},
      {"UPDATE sqlite_master SET sql = replace(sql, 'old', 'new') WHERE name = '_gear__update'",
       "the trigger _gear__update is not"},
      {"UPDATE step_original SET zstd = x'00' WHERE model = 1", "gearbox@1: its original", false},
      {"UPDATE step_schema SET is_core = 1", "the text of schema gears", false},
      {"UPDATE step_waiver SET reason = 'x'", "its waivers are not the sealed ones", false},
      {"UPDATE step_seal SET sealed_at = '1999'", "its seal has changed", false},
      {"UPDATE step_seal SET sound = NULL, measures_sha256 = NULL", "its seal has changed", false},
      {"DELETE FROM step_seal", "its seal is not the one in the log", false},
      {"UPDATE step_log SET time = '1999' WHERE id = 2", "entry 2 of the log has changed", false},
      {"DELETE FROM step_log WHERE id = 1", "breaks before entry 2", false},
      {"DELETE FROM step_log WHERE action = 'seal'", "the log ends at entry 4", false},
  };
  const Workshop shop;
  shop.seal_gearbox();
  const std::string intact = visible_content(shop.db);
  for (const Case& example : cases) {
    const std::string copy = shop.copy();
    tamper(copy, example.change);
    const std::string found = damage_in(copy);
    const std::string left = damage_after_repair(copy);
    INFO(example.change << "\nfound:\n" << found << "left:\n" << left);
    CHECK(contains(found, example.report));
    CHECK(left.empty() == example.is_repairable);
    CHECK(damage_in(copy) == left);
    CHECK((visible_content(copy) == intact));
  }
}

TEST_CASE("A page that is wiped out is repaired", "[archive][verify]") {
  const Workshop shop;
  shop.seal_gearbox();
  const std::string intact = visible_content(shop.db);
  for (const std::string name :
       {"_gear", "step_ref_row", "step_type", "step_entity", "step_log_by_model",
        "sqlite_autoindex_step_original_1", "step_view"}) {
    INFO(name);
    std::string file = contents_of(shop.db);
    file.replace(std::stoul(shop.sql("SELECT pgoffset FROM dbstat WHERE name = '" + name + "'")),
                 512, 512, '\0');
    const std::string copy = shop.scratch.write("wiped.db", file);
    CHECK(contains(damage_in(copy), "integrity check"));
    REQUIRE(damage_after_repair(copy).empty());
    CHECK((visible_content(copy) == intact));
  }
}

TEST_CASE("Repair leaves the tables that are a model's only copy", "[archive][verify]") {
  const Workshop shop;
  tamper(shop.db,
         "DELETE FROM step_original WHERE model = 1; UPDATE step_type SET name = 'x';"
         "UPDATE _item SET name = 'changed' WHERE _id IN (1, 5)");
  const RunResult result = shop.stepdb({"verify", "--repair"});
  CHECK(result.exit_status == 1);
  CHECK(contains(result.out, "repaired: spares@1: #1"));
  CHECK(contains(result.out, "damaged: gearbox@1: its original"));
  CHECK(shop.sql("SELECT name FROM _item WHERE _id IN (1, 2, 5)") == "changed\npinion\nspare");
}

TEST_CASE("verify answers for one model or for all", "[archive][verify]") {
  const Workshop shop;
  shop.seal_gearbox();
  shop.sql(
      "CREATE VIEW mine AS SELECT * FROM gear; CREATE TABLE _notes (text);"
      "CREATE INDEX by_teeth ON _gear (teeth, width, flank); ANALYZE");
  const std::string untouched = contents_of(shop.db);
  CHECK(
      contains(shop.stepdb({"verify", "--repair"}).out, "2 of 2 models intact, 1 of them sealed"));
  CHECK((contents_of(shop.db) == untouched));

  shop.sql("DROP TRIGGER _item__update; UPDATE _item SET name = 'x' WHERE _id = 2");
  const RunResult other = shop.stepdb({"verify", "spares"});
  CHECK(other.exit_status == 0);
  CHECK(contains(other.err, "[unguarded]"));
  const RunResult damaged = shop.stepdb({"verify", "--format", "csv"});
  CHECK(damaged.exit_status == 1);
  CHECK(contains(damaged.out, "gearbox@1,damaged,tables,20,"));
  CHECK(contains(damaged.out, "spares@1,intact"));
  CHECK(shop.stepdb({"verify", "nothing"}).exit_status == 2);
  CHECK(shop.stepdb({"verify", "gearbox", "--repair"}).exit_status == 0);
  CHECK_THROWS(shop.sql("UPDATE _item SET name = 'x' WHERE _id = 2"));
}

TEST_CASE("Validating a model does not vouch for damage to it", "[archive][verify]") {
  const Workshop shop;
  shop.sql("UPDATE step_model SET imported_at = '1999' WHERE id = 1");
  shop.stepdb({"validate", "gearbox"});
  stepdb_output({"rebind", shop.db, "gearbox", "--schema", gears_path("gears.exp")});
  CHECK(contains(damage_in(shop.db), "its imported_at is '1999'"));
}

TEST_CASE("The log has every action, in a chain that needs no stepdb to check", "[archive][log]") {
  const Workshop shop;
  shop.stepdb({"validate", "spares"});
  stepdb_output({"rebind", shop.db, "spares", "--schema", gears_path("gears.exp")});
  shop.seal_gearbox();
  stepdb_output({"remove", shop.db, "spares"});
  stepdb_output({"import", shop.db, gears_path("spares.stp"), "--name", "a\tb\nc", "--schema",
                 gears_path("gears.exp")});
  CHECK(shop.sql("SELECT group_concat(action || ' ' || label, ', ') FROM step_log") ==
        "migrate , import gearbox@1, import spares@1, validate spares@1, rebind spares@1, "
        "validate gearbox@1, seal gearbox@1, remove spares@1, import a\\tb\\nc@1");
  std::string previous(64, '0');
  const std::string lines = shop.sql(".mode tabs\nSELECT * FROM step_log");
  for (const std::string_view line : split(lines, '\n')) {
    const std::vector<std::string_view> fields = split(line, '\t');
    REQUIRE(fields.size() == 10);
    CHECK(fields[8] == previous);
    previous = sha256(std::string(line.substr(0, line.rfind('\t'))) + '\n');
    CHECK(fields[9] == previous);
  }
  CHECK(contains(shop.stepdb({"verify"}).out, previous));

  const std::string removed = shop.stepdb({"log", "spares"}).out;
  CHECK((contains(removed, "remove") && !contains(removed, "gearbox")));
  CHECK(shop.stepdb({"log", "nothing"}).exit_status == 2);
  tamper(shop.db, "UPDATE step_log SET summary = '' WHERE id = 3");
  CHECK(shop.stepdb({"log"}).exit_status == 1);
}

TEST_CASE("The repository of format 1 opens and verifies", "[archive][format]") {
  const Scratch scratch;
  const std::string db = scratch.write("old.db", contents_of(gears_path("repository.db")));
  CHECK(contains(stepdb_output({"verify", db}), "2 of 2 models intact, 1 of them sealed"));
  stepdb_output({"migrate", db});
  CHECK(sqlite_output(db, "SELECT rule, instance, reason FROM step_waiver") ==
        "gear.wr1|20|The pinion is profile-shifted.");
  CHECK(stepdb_output({"export", db, "gearbox", "--original"}) ==
        contents_of(gears_path("gearbox.stp")));
  stepdb_output({"import", db, source_path("samples/flange.step")});
  stepdb_output({"bag", db, "gearbox", scratch.path("bag")});
  stepdb_output({"restore", scratch.path("new.db"), scratch.path("bag")});
  CHECK(contains(stepdb_output({"verify", db}), "3 of 3 models intact"));

  run({gears_path("make"), build_path("stepdb"), scratch.path("made.db")});
  CHECK(contains(stepdb_output({"verify", scratch.path("made.db")}), "2 of 2 models intact, 1 of"));
}

TEST_CASE("A newer format and another program's file are refused untouched", "[archive][format]") {
  const Workshop shop;
  stepdb_output({"bag", shop.db, "gearbox", shop.scratch.path("bag")});
  shop.sql("PRAGMA user_version = 99");
  sqlite_output(shop.scratch.path("other.db"), "CREATE TABLE t (x)");
  for (const auto& [path, code] :
       {std::pair(shop.db, "[newer-format]"),
        {shop.scratch.path("other.db"), "[not-a-repository]"},
        {shop.scratch.write("text.db", "ISO-10303-21;"), "[not-a-repository]"}}) {
    const std::string before = contents_of(path);
    for (const std::vector<std::string>& call : {std::vector<std::string>{"migrate", path},
                                                 {"verify", path, "--repair"},
                                                 {"seal", path, "gearbox"},
                                                 {"restore", path, shop.scratch.path("bag")},
                                                 {"import", path, gears_path("label.stp")}}) {
      const RunResult result = run_stepdb(call);
      INFO(join(call, " ") << ": " << result.err);
      CHECK((result.exit_status == 1 && contains(result.err, code)));
    }
    CHECK((contents_of(path) == before));
  }
}

TEST_CASE("Migrations are applied all or none, and logged", "[archive][format]") {
  const Workshop shop;
  const std::string before = content_of(shop.db);
  const auto migrate_with = [&](std::string_view last) {
    std::vector<EmbeddedFile> migrations = embedded_files("migrations/");
    migrations.insert(migrations.end(), {{"a", "CREATE TABLE step_more (x)"}, {"b", last}});
    store::Connection repository(shop.db, store::Access::write);
    store::Transaction transaction(repository);
    store::apply_migrations(repository.database(), repository.format_found(), migrations);
    transaction.commit();
  };
  CHECK_THROWS(migrate_with("DROP TABLE missing"));
  CHECK((content_of(shop.db) == before));
  CHECK(contains(shop.stepdb({"migrate"}).out, "up to date"));
  migrate_with("INSERT INTO step_more VALUES (1)");
  const int format = store::current_format();
  CHECK(shop.sql("PRAGMA user_version") == std::to_string(format + 2));
  CHECK(shop.sql("SELECT summary FROM step_log ORDER BY id DESC LIMIT 1") ==
        "from format " + std::to_string(format) + " to " + std::to_string(format + 2));
}

}  // namespace
}  // namespace stepdb::testing
