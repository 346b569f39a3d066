#include <random>

#include "archive/damaging.hpp"
#include "archive/repair/repair.hpp"
#include "stepdb/repository.hpp"
#include "store/ledger/checksums.hpp"
#include "support/catch.hpp"

namespace stepdb::testing {
namespace {

namespace fs = std::filesystem;

/// A workshop in which every table has a row, a user's own among them, and a copy of it.
struct FullWorkshop : Workshop {
  FullWorkshop() {
    seal_gearbox();
    stepdb_output({"bag", db, "spares", scratch.path("bag")});
    stepdb_output({"remove", db, "spares"});
    stepdb_output({"restore", db, scratch.path("bag")});
    sql("CREATE TABLE notes (text); INSERT INTO notes VALUES ('mine');"
        "CREATE VIEW my_notes AS SELECT * FROM notes");
    stepdb_output({"backup", db, backup});
    file = contents_of(db);
    intact = visible_content(db);
  }

  /// A file with these bytes, and nothing beside it from an earlier trial.
  std::string write(const std::string& bytes) const {
    fs::remove_all(scratch.path("trial"));
    return scratch.write("trial/parts.db", bytes);
  }

  std::string backup = scratch.path("backup.db");
  std::string file;
  std::string intact;
};

bool gives_originals(const std::string& path) {
  return run_stepdb({"export", path, "gearbox", "--original"}).out ==
             contents_of(gears_path("gearbox.stp")) &&
         run_stepdb({"export", path, "spares", "--original"}).out ==
             contents_of(gears_path("spares.stp"));
}

TEST_CASE("A file that has lost its last page gives back all else", "[archive][recovery]") {
  const FullWorkshop shop;
  shop.sql("VACUUM; CREATE TABLE scans (image); INSERT INTO scans VALUES (zeroblob(20000))");
  fs::resize_file(shop.db, fs::file_size(shop.db) - 4096);
  const std::string cut = contents_of(shop.db);
  CHECK(contains(shop.stepdb({"verify"}).out, "damaged: SQLite cannot open the file"));
  CHECK(gives_originals(shop.db));
  CHECK(contains(shop.stepdb({"export", "spares", "--original"}).err, "[damaged]"));
  CHECK((contents_of(shop.db) == cut));

  const RunResult repaired = shop.stepdb({"verify", "--repair"});
  CHECK(repaired.exit_status == 0);
  CHECK(contains(repaired.err, "had lost its end"));
  // Some versions of SQLite read zeros for the missing page, and the others no row.
  CHECK(contains(repaired.err, "not copied whole: scans") ==
        (shop.sql("SELECT count(*) FROM scans") == "0"));
  CHECK((contents_of(shop.db + ".damaged") == cut));
  CHECK((visible_content(shop.db) == shop.intact));
  CHECK(shop.sql("SELECT * FROM my_notes") == "mine");
  CHECK_THROWS(shop.sql("UPDATE _item SET name = 'x' WHERE _id = 2"));
}

TEST_CASE("Originals are found with no header and no sqlite_master", "[archive][recovery]") {
  const FullWorkshop shop;
  for (const char* page_size : {"4096", "1024"}) {
    shop.sql(std::string("PRAGMA page_size = ") + page_size + "; VACUUM");
    std::string bytes = contents_of(shop.db);
    bytes.replace(0, 1024, 1024, '\0');
    const std::string path = shop.write(bytes);
    CHECK(contains(damage_in(path), "its header is lost"));
    CHECK(gives_originals(path));
    CHECK(damage_after_repair(path).empty());
    CHECK((visible_content(path) == shop.intact));
  }
}

TEST_CASE("A damaged index gives neither a wrong original nor an unknown model",
          "[archive][recovery]") {
  const FullWorkshop shop;
  const std::string original = contents_of(gears_path("spares.stp"));
  const auto offsets = value_offsets(shop.db);
  for (const char* index : {"sqlite_autoindex_step_model_2", "sqlite_autoindex_step_original_1"}) {
    for (const std::size_t offset : offsets.at(index)) {
      std::string bytes = shop.file;
      bytes[offset] = static_cast<char>(bytes[offset] ^ 3);
      std::string written;
      try {
        Repository(shop.write(bytes)).write_original("spares", [&](std::string_view piece) {
          written += piece;
        });
        CHECK(written == original);
      } catch (const Error& error) {
        CHECK(error.diagnostic().code == codes::damaged);
      }
    }
  }
}

TEST_CASE("No changed byte of sqlite_master locks a model away", "[archive][recovery][slow]") {
  const FullWorkshop shop;
  std::vector<std::size_t> offsets;
  // The rows' first bytes hold their sizes, names and root pages; the rest is mostly views' text.
  for (const char* row : {"tablestep_originalstep_original", "tablestep_logstep_log",
                          "table_gear_gear", "tablestep_modelstep_model", "viewgeargear"}) {
    const std::size_t start = shop.file.find(row);
    REQUIRE(start != std::string::npos);
    for (std::size_t offset = start - 9; offset < start + 60; offset += 5)
      offsets.push_back(offset);
  }
  offsets.insert(offsets.end(), {0, 16, 21, 31, 47, 68, 100, 104, 111, 113});
  std::mt19937 random(12);
  for (const std::size_t offset : offsets) {
    std::string bytes = shop.file;
    bytes[offset] = static_cast<char>(bytes[offset] ^ (1 + random() % 255));
    const std::string path = shop.write(bytes);
    INFO("at " << offset << ": " << printable(bytes.substr(offset, 40)));
    CHECK_THAT(damage_after_repair(path), Equals(""));
    CHECK((visible_content(path) == shop.intact));
  }
}

TEST_CASE("With a copy, any changed byte of stored content is repaired",
          "[archive][recovery][slow]") {
  const FullWorkshop shop;
  std::mt19937 random(3);
  for (const auto& [table, offsets] : value_offsets(shop.db)) {
    for (int trial = 0; trial < 3; ++trial) {
      std::string bytes = shop.file;
      const std::size_t offset = offsets[random() % offsets.size()];
      bytes[offset] = static_cast<char>(bytes[offset] ^ (1 + random() % 255));
      const std::string path = shop.write(bytes);
      INFO(table << " at " << offset << ": " << printable(bytes.substr(offset - 20, 40)));
      CHECK_THAT(damage_found(archive::repair(path, {.copy = shop.backup}).after), Equals(""));
      CHECK((visible_content(path) == shop.intact));
    }
  }
}

TEST_CASE("A copy gives what cannot be made anew, and nothing else", "[archive][recovery]") {
  const FullWorkshop shop;
  const auto left_by = [&](const std::string& change, const std::string& copy) {
    const std::string path = shop.write(shop.file);
    tamper(path, change);
    CHECK_FALSE(damage_after_repair(path).empty());
    return damage_found(archive::repair(path, {.copy = copy}).after);
  };
  for (const char* change :
       {"DELETE FROM step_original", "DELETE FROM step_schema_file",
        "UPDATE step_schema SET sha256 = 'x'", "DELETE FROM step_seal",
        "UPDATE step_waiver SET reason = 'x'", "DELETE FROM step_earlier_log",
        "DELETE FROM step_log WHERE id IN (2, 3)", "DELETE FROM step_log WHERE id > 3",
        "UPDATE step_log SET hash = 'x' WHERE action = 'restore'"}) {
    INFO(change);
    CHECK_THAT(left_by(change, shop.backup), Equals(""));
  }

  // The same files under another seal and another history.
  const Workshop other;
  stepdb_output({"seal", other.db, "gearbox", "--waive", "gear.wr1", "--reason", "another"});
  CHECK_THAT(left_by("DELETE FROM step_original", other.db), Equals(""));
  CHECK(contains(left_by("DELETE FROM step_seal", other.db), "its seal is not the one in the log"));
  CHECK(
      contains(left_by("DELETE FROM step_log WHERE id > 4", other.db), "the log ends at entry 4"));
  CHECK(shop.stepdb({"verify", "--from", shop.backup}).exit_status == 2);
  CHECK(shop.stepdb({"verify", "--repair", "--from", shop.db}).exit_status == 2);
}

TEST_CASE("Sealed findings on a guessed encoding are found again", "[archive][recovery]") {
  const Workshop shop;
  stepdb_output({"import", shop.db, shop.scratch.write("old.stp", many_gears(1, "Geh\xE4use"))});
  stepdb_output({"seal", shop.db, "old", "--waive", "*", "--reason", "as delivered"});
  tamper(shop.db, "DELETE FROM step_finding");
  CHECK(shop.stepdb({"verify", "--repair"}).exit_status == 0);
  CHECK(shop.sql("SELECT message FROM step_finding WHERE rule = 'guessed-encoding'")
            .ends_with("name the right one with --encoding"));
}

TEST_CASE("A damaged core is replaced by the program's own", "[archive][recovery]") {
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  stepdb_output({"import", db, source_path("samples/flange.step")});
  tamper(db, "UPDATE step_schema_file SET zstd = x'00' WHERE position = 3");
  const std::string second = scratch.write("second.db", contents_of(db));
  CHECK(contains(damage_in(db), "the text of schema built_in_core"));
  CHECK_THAT(damage_after_repair(db), Equals(""));

  const RunResult imported = run_stepdb({"import", second, source_path("samples/trolley.step")});
  CHECK(contains(imported.err, "[repaired]"));
  CHECK_THAT(damage_in(second), Equals(""));
}

TEST_CASE("A view is held against the schemas, and not only against its checksum",
          "[archive][verify]") {
  const Workshop shop;
  const std::string changed = "CREATE VIEW step_bom AS SELECT 1";
  for (const std::string& change :
       {"DROP VIEW step_bom; " + changed + "; UPDATE step_view SET checksum = '" +
            store::view_checksum(changed) + "' WHERE name = 'step_bom'",
        "DROP VIEW step_bom; " + changed + "; DELETE FROM step_view WHERE name = 'step_bom'",
        std::string("DROP VIEW gear; DELETE FROM step_view WHERE name = 'gear'"),
        std::string("DELETE FROM step_view WHERE name = 'gear'")}) {
    INFO(change);
    const std::string copy = shop.copy();
    tamper(copy, change);
    CHECK(contains(damage_in(copy), "view"));
    CHECK_THAT(damage_after_repair(copy), Equals(""));
    const char* views = "SELECT sql FROM sqlite_master WHERE type = 'view' ORDER BY name";
    CHECK((sqlite_output(copy, views) == shop.sql(views)));
  }
}

TEST_CASE("A header as format 1's release stored it, less a record with \\N\\, is intact",
          "[archive][recovery]") {
  const Workshop shop;
  const std::string file = shop.scratch.write(
      "printed.stp",
      R"(ISO-10303-21;HEADER;FILE_DESCRIPTION(('a'),'2;1');FILE_SCHEMA(('S'));)"
      R"(FILE_NAME('n','',\N\(),(),'','','');ENDSEC;DATA;#1=A();ENDSEC;END-ISO-10303-21;)");
  const std::string path = shop.scratch.path("printed.db");
  stepdb_output({"import", path, file});
  SQLite::Database client(path, SQLite::OPEN_READWRITE);
  client.exec(
      "UPDATE step_envelope SET header = substr(header, 1, instr(header, 'FILE_NAME') - 1)");
  CHECK(contains(damage_in(path), "step_envelope is not the original's"));
  client.exec("UPDATE step_model SET file_name = ''");
  CHECK_THAT(damage_in(path), Equals(""));
}

TEST_CASE("A backup is one whole file, is checked, and replaces nothing", "[archive][recovery]") {
  const Workshop shop;
  const std::string copy = shop.scratch.path("backup.db");
  // An open client in WAL mode keeps the last change out of the file itself.
  SQLite::Database client(shop.db, SQLite::OPEN_READWRITE);
  client.exec("PRAGMA journal_mode = WAL; CREATE TABLE notes AS SELECT 'mine'");
  const fs::perms for_the_owner = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(shop.db, for_the_owner);
  CHECK(contains(stepdb_output({"backup", shop.db, copy}), "2 models"));
  CHECK(fs::status(copy).permissions() == for_the_owner);
  CHECK(sqlite_output(copy, "SELECT * FROM notes; PRAGMA journal_mode") == "mine\ndelete");

  const std::string before = contents_of(copy);
  CHECK(contains(shop.stepdb({"backup", copy}).err, "[exists]"));
  CHECK((contents_of(copy) == before));
  client.exec("UPDATE _item SET name = 'x'");
  const RunResult damaged = shop.stepdb({"backup", shop.scratch.path("second.db")});
  CHECK(damaged.exit_status == 1);
  CHECK(contains(damaged.err, "[damaged]"));
}

}  // namespace
}  // namespace stepdb::testing
