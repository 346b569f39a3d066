// What other SQLite clients do to a repository, and the files that SQLite keeps beside one.

#include <sqlite3.h>

#include <fstream>
#include <thread>

#include "archive/damaging.hpp"
#include "store/errors.hpp"
#include "store/file/lock_wait.hpp"
#include "store/writing/import.hpp"
#include "support/catch.hpp"

namespace stepdb::testing {
namespace {

namespace fs = std::filesystem;

/// Copies the repository as a crash in the middle of `sql` would leave it.
void copy_amid(const Workshop& shop, const std::string& sql, const std::string& suffix,
               const std::string& path) {
  SQLite::Database client(shop.db, SQLite::OPEN_READWRITE);
  client.exec("PRAGMA cache_size = 1; " + sql);
  REQUIRE(run({"cp", shop.db, path}).exit_status == 0);
  REQUIRE(run({"cp", shop.db + suffix, path + suffix}).exit_status == 0);
}

constexpr const char* unfinished_change =
    "BEGIN; DELETE FROM _item; CREATE TABLE big AS SELECT zeroblob(1000000)";
constexpr const char* change_in_wal = "PRAGMA journal_mode = WAL; DELETE FROM _item";

/// The code of the error that `work` ends with; "" if there is none.
std::string code_of(const std::function<void()>& work) {
  try {
    work();
    return "";
  } catch (const std::exception& exception) {
    return store::as_error(exception).diagnostic().code;
  }
}

TEST_CASE("A deleted repository's journal is kept from a new one", "[archive][clients]") {
  for (const auto& [sql, suffix] :
       {std::pair(unfinished_change, "-journal"), {change_in_wal, "-wal"}}) {
    const Workshop shop;
    const std::string path = shop.scratch.path("new.db");
    copy_amid(shop, sql, suffix, path);
    const std::string journal = contents_of(path + suffix);
    fs::remove(path);
    const RunResult result = run_stepdb({"import", path, source_path("samples/flange.step")});
    CHECK(contains(result.err, "[orphaned-journal]"));
    CHECK(contains(stepdb_output({"verify", path}), "1 of 1 model intact"));
    CHECK((contents_of(path + suffix + ".orphan") == journal));
  }
}

TEST_CASE("On read-only media a journal or WAL is named", "[archive][clients]") {
  if (skipped_unless(can_be_bound_by_permissions(), "a process that permissions bind")) return;
  for (const auto& [sql, suffix] :
       {std::pair(unfinished_change, "-journal"), {change_in_wal, "-wal"}}) {
    const Workshop shop;
    const Scratch medium;
    const std::string path = medium.path("a%b?.db");
    copy_amid(shop, sql, suffix, path);
    const auto verify_read_only = [&] {
      run({"chmod", "-R", "a-w", medium.path()});
      RunResult result = run_stepdb_bound_by_permissions({"verify", path});
      run({"chmod", "-R", "u+w", medium.path()});
      return result;
    };
    const RunResult refused = verify_read_only();
    CHECK(refused.exit_status == 3);
    CHECK(contains(refused.err, std::string("a%b?.db") + suffix + " is "));
    if (suffix != std::string("-wal")) continue;
    // In WAL mode with nothing pending, it is whole.
    fs::remove(path + suffix);
    CHECK(contains(verify_read_only().out, "2 of 2 models intact"));
  }
}

TEST_CASE("An idle reader ends an import, and locks no other reader out", "[archive][clients]") {
  const Workshop shop;
  const std::string before = content_of(shop.db);
  const Input input = Input::from_memory("new.stp", many_gears(20'000, "new"));
  schemas::SchemaFinder finder({.path = gears_path("gears.exp")});
  SQLite::Database client(shop.db);
  SQLite::Statement idle(client, "SELECT * FROM step_entity");
  store::Connection writer(shop.db, store::Access::write);
  writer.database().exec("PRAGMA cache_size = 10");

  SECTION("if it was there first") {
    idle.executeStep();
    writer.lock_wait().patience = std::chrono::seconds(12);
    std::string code = "none yet";
    std::jthread importer(
        [&] { code = code_of([&] { store::import_model(writer, input, finder); }); });
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    // The writer is still waiting when this gets its answer, or it would count three or fail.
    CHECK(shop.sql(".timeout 60000\nSELECT count(*) FROM step_model") == "2");
    idle.reset();
    importer.join();
    CHECK_THAT(code, Equals(""));
  }
  SECTION("if it stays") {
    writer.lock_wait().patience = std::chrono::milliseconds(50);
    idle.executeStep();
    CHECK(code_of([&] { store::import_model(writer, input, finder); }) == "locked");
    CHECK((content_of(shop.db) == before));
  }
  SECTION("if it comes later") {
    writer.lock_wait().patience = std::chrono::milliseconds(50);
    CHECK(
        code_of([&] {
          store::Transaction transaction(writer);
          idle.executeStep();
          writer.database().exec(
              "CREATE TABLE big AS WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n"
              " WHERE i < 100000) SELECT zeroblob(4000) FROM n");
        }) == "locked");
    CHECK((content_of(shop.db) == before));
  }
}

TEST_CASE("What a user has added is neither replaced nor called damage", "[archive][clients]") {
  const Workshop shop;
  const std::string schema =
      shop.scratch.write("s.exp",
                         "SCHEMA s; ENTITY gadget; n : INTEGER; END_ENTITY; ENTITY spare; n : "
                         "INTEGER; END_ENTITY; END_SCHEMA;");
  const std::vector<std::string> import = {
      "import", shop.scratch.write("g.stp", step_file("#1=GADGET(1);", "S")), "--schema", schema};
  for (const auto& [create, drop] :
       {std::pair("CREATE VIEW Gadget AS SELECT 1 AS n", "DROP VIEW gadget"),
        {"CREATE TABLE gadget (n)", "DROP TABLE gadget"},
        {"CREATE TABLE _gadget (n)", "DROP TABLE _gadget"},
        {"CREATE VIEW _gadget AS SELECT 1 AS n", "DROP VIEW _gadget"}}) {
    INFO(create);
    shop.sql(create);
    const std::string before = content_of(shop.db);
    CHECK(contains(shop.stepdb(import).err, "[name-taken]"));
    CHECK((content_of(shop.db) == before));
    shop.sql(drop);
  }

  // A table under the name that an entity without instances would have.
  shop.sql("CREATE TABLE _spare AS SELECT 'mine' AS n");
  CHECK(shop.stepdb(import).exit_status == 0);
  CHECK_THAT(damage_in(shop.db), Equals(""));
  stepdb_output({"remove", shop.db, "g"});
  CHECK(shop.sql("SELECT * FROM _spare") == "mine");

  shop.sql("CREATE UNIQUE INDEX one_name ON _item (name) WHERE name = 'twin'");
  const RunResult refused =
      shop.stepdb({"import", shop.scratch.write("twins.stp", many_gears(2, "twin"))});
  CHECK(contains(refused.err, "_item.name) [unique-index]"));

  SQLite::Database client(shop.db, SQLite::OPEN_READWRITE);
  sqlite3_create_collation(client.getHandle(), "mine", SQLITE_UTF8, nullptr,
                           [](void*, int, const void*, int, const void*) { return 0; });
  client.exec("CREATE INDEX by_mine ON _item (name COLLATE mine)");
  const RunResult verified = shop.stepdb({"verify"});
  CHECK(verified.exit_status == 0);
  CHECK(contains(verified.err, "the table _item: no such collation sequence: mine [not-checked]"));
}

TEST_CASE("A view in the SQL of a later SQLite is no damage", "[archive][clients]") {
  const Workshop shop;
  tamper(shop.db,
         "CREATE VIEW mine AS SELECT 1; UPDATE sqlite_master SET sql = sql || ' |> 2' WHERE name = "
         "'mine'");
  std::string bytes = contents_of(shop.db);
  bytes[97] = '\x50';  // The version of the last SQLite that wrote to it.
  const RunResult result = run_stepdb({"verify", shop.scratch.write("later.db", bytes)});
  CHECK(result.exit_status == 3);
  CHECK(contains(result.err, "the definition of 'mine'"));
}

TEST_CASE("A query confined to a model sees no other, however it names things",
          "[archive][clients]") {
  const Workshop shop;
  shop.sql(
      "CREATE VIEW \"my \"\"parts\" AS SELECT name FROM item; CREATE VIEW [größe] AS SELECT name "
      "FROM main.\"item\";"
      "CREATE VIEW above AS SELECT * FROM 'my \"parts'");
  const auto answer = [&](const std::string& sql) {
    return stepdb_output({"query", shop.db, sql, "--model", "spares", "--format", "csv"});
  };
  const std::string expected = answer("SELECT name FROM item");
  REQUIRE((contains(expected, "spare") && !contains(expected, "pinion")));
  for (const std::string from :
       {"\"my \"\"parts\"", "größe", "above", "main.above", "main.item", "MAIN /* */ . [ITEM]",
        "'main'.`_item`", "(main.item)", "(SELECT 1 AS one), main.item",
        "(SELECT 1 AS one) JOIN\"main\".item", "(SELECT main.item.name FROM main.item)"}) {
    INFO(from);
    CHECK(answer("SELECT name FROM " + from) == expected);
  }
  CHECK(answer("SELECT 0 AS x, main.item FROM (SELECT 'main.item' AS item) main") ==
        "x,item\n0,main.item\n");
}

TEST_CASE("A repository that was dumped and loaded again is still one", "[archive][clients]") {
  const Workshop shop;
  shop.seal_gearbox();
  const std::string path = shop.scratch.path("loaded.db");
  sqlite_output(path, shop.sql(".dump"));
  REQUIRE(sqlite_output(path, "PRAGMA application_id") == "0");
  CHECK(stepdb_output({"models", path}) == shop.stepdb({"models"}).out);
  // Some shells dump -0.0 as 0.0, which is a change like any other.
  CHECK(contains(stepdb_output({"verify", path, "--repair"}),
                 "2 of 2 models intact, 1 of them sealed"));
  const char* pragmas = "PRAGMA application_id; PRAGMA user_version";
  CHECK(sqlite_output(path, pragmas) == shop.sql(pragmas));
}

TEST_CASE("A source that changes with its size and time kept is refused", "[archive][clients]") {
  const Workshop shop;
  const std::string before = content_of(shop.db);
  const std::string text = many_gears(3000, "new");
  const std::string path = shop.scratch.write("new.stp", text);
  const Input input = Input::from_file(path);
  CHECK(read_start(*input.original(), text.size()) == text);

  const fs::file_time_type time = fs::last_write_time(path);
  std::fstream(path, std::ios::in | std::ios::out)
      .seekp(static_cast<std::streamoff>(text.rfind("new")))
      .put('o');
  fs::last_write_time(path, time);
  store::Connection repository(shop.db, store::Access::write);
  schemas::SchemaFinder finder({.path = gears_path("gears.exp")});
  CHECK(code_of([&] { store::import_model(repository, input, finder); }) == "file-changed");
  CHECK((content_of(shop.db) == before));
}

}  // namespace
}  // namespace stepdb::testing
