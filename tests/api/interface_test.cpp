// The public interface, as a program that has only its headers uses it.

#include <atomic>
#include <filesystem>
#include <thread>

#include "stepdb/stepdb.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

constexpr const char* shelf_schema = R"(
SCHEMA shelf;
TYPE mass = REAL; END_TYPE;
TYPE label = STRING; END_TYPE;
TYPE remark = SELECT (mass, label); END_TYPE;
ENTITY item;
  name : STRING;
DERIVE
  letters : INTEGER := LENGTH(name);
INVERSE
  boxes : SET OF box FOR contents;
END_ENTITY;
ENTITY box SUBTYPE OF (item);
  contents : LIST OF item;
  is_open : LOGICAL;
  note : OPTIONAL remark;
  code : BINARY;
END_ENTITY;
END_SCHEMA;)";

struct Shelf {
  Shelf() { repository.import_file(file("shelf.stp", "cup"), {.schema = schema}); }

  std::string file(const std::string& name, const std::string& first) const {
    return scratch.write(
        name,
        step_file("#1=ITEM('" + first + "');\n#2=BOX('crate',(#1,#1,#9),.U.,MASS(1.5),\"15\");\n",
                  "SHELF"));
  }

  Scratch scratch;
  std::string schema = scratch.write("shelf.exp", shelf_schema);
  Repository repository{scratch.path("shelf.db")};
};

template <typename Call>
std::string code_thrown_by(const Call& call) {
  try {
    call();
    return "";
  } catch (const Error& error) {
    return error.diagnostic().code;
  }
}

TEST_CASE("An instance gives its attributes by name, and its users", "[api]") {
  const Shelf shelf;
  const Model model = shelf.repository.model("shelf");
  const Instance box = model.instance(2);
  CHECK((box.type() == "box" && box.line() == 9 && box.id() == 2 && box.is_a("ITEM")));
  CHECK(box.attribute("NAME").text() == "crate");
  CHECK(box.attribute("letters").integer() == 5);
  CHECK_FALSE(box.attribute("is_open").logical().has_value());
  CHECK((box.attribute("note").type_name() == "mass" && box.attribute("note").real() == 1.5));
  CHECK(model.describe(box.attribute("contents")) == "(#1 item, #1 item, #9 (missing))");

  const Value contents = box.attribute("contents");
  const Instance cup = model.instance(contents.items()[0]);
  CHECK_FALSE(cup.is_a("box"));
  CHECK(to_text(cup.attribute("boxes")) == "(#2)");
  CHECK(cup.users().size() == 1);
  CHECK(cup.users("box.contents").at(0).number() == 2);
  CHECK(cup.users("box.name").empty());
  CHECK(model.instances("item").size() == 2);
  CHECK(model.instances("box").at(0).number() == 2);

  CHECK(code_thrown_by([&] { model.instance(contents.items()[2]); }) == codes::unknown_instance);
  CHECK(code_thrown_by([&] { box.attribute("name").integer(); }) == codes::wrong_kind);
  CHECK_THROWS_WITH(box.attribute("leters"),
                    "#2 box has no attribute 'leters'; did you mean 'letters'?");
}

TEST_CASE("One writer gives the JSON of show, of eval and of the views", "[api]") {
  const Shelf shelf;
  const Model model = shelf.repository.model("shelf");
  const Instance box = model.instance(2);
  const Value all =
      Value::of_list({box.attribute("note"), box.attribute("code"), model.evaluate("[#1, TRUE]")});
  CHECK(to_json(all) == R"([{"type":"mass","value":1.5},"15",[{"instance":1},true]])");
  CHECK(to_json(all, json_of_expressions) == R"([1.5,"101",[{"instance":1},true]])");
  CHECK(to_json(all, {.as_in_sql = true}) == R"([{"type":"mass","value":1.5},"15",[1,1]])");
  CHECK(to_json(evaluate("item('x')", shelf.schema)) == R"({"_type":"item","name":"x"})");
}

TEST_CASE("A handle holds no lock between calls, and follows the file", "[api]") {
  const Shelf shelf;
  const std::string& path = shelf.repository.path();
  const Model model = shelf.repository.model("shelf");
  const Instance cup = model.instance(1);
  CHECK(cup.attribute("letters").integer() == 3);
  Rows rows = shelf.repository.select("SELECT name FROM item", "shelf");
  std::vector<QueryValue> row;
  REQUIRE(rows.next(row));
  CHECK_THROWS(sqlite_output(path, "BEGIN EXCLUSIVE"));
  while (rows.next(row)) continue;
  CHECK_NOTHROW(sqlite_output(path, "BEGIN EXCLUSIVE"));

  const std::string earlier = contents_of(path);
  stepdb_output({"import", path, shelf.file("second.stp", "mug")});
  // Neither the earlier query's model nor a refused query stays with the connection.
  CHECK(shelf.repository.query("SELECT 1 FROM item", "second").rows.size() == 2);
  CHECK(code_thrown_by([&] { shelf.repository.query("DELETE FROM _item"); }) == codes::bad_sql);
  CHECK(shelf.repository.query("SELECT 1 FROM item").rows.size() == 4);
  CHECK_FALSE(model.validate().is_valid());
  CHECK((model.status() == Status::invalid && model.stored().status == Status::imported));

  shelf.scratch.write("shelf.db", earlier);
  CHECK(shelf.repository.all_models().size() == 1);
  model.remove();
  CHECK(code_thrown_by([&] { cup.attribute("name"); }) == codes::changed);
  CHECK(code_thrown_by([&] { cup.attribute("letters"); }) == codes::changed);
}

TEST_CASE("Threads share a handle, and a model outlives it", "[api]") {
  const Shelf shelf;
  const Model model = Repository(shelf.repository.path()).model("shelf");
  std::atomic<int> right = 0;
  {
    std::vector<std::jthread> threads;
    threads.reserve(4);
    for (int i = 0; i < 4; ++i) {
      threads.emplace_back([&, file = shelf.file(std::to_string(i) + ".stp", std::to_string(i))] {
        right += code_thrown_by([&] { shelf.repository.import_file(file); }).empty() ? 1 : 0;
        for (int turn = 0; turn < 10; ++turn) {
          code_thrown_by(
              [&] { right += model.instance(1).attribute("letters").integer() == 3 ? 1 : 0; });
        }
      });
    }
  }
  CHECK(right == 44);
  CHECK(shelf.repository.verify().intact_models().size() == 5);
}

TEST_CASE("Work can be watched and stopped, and then changes nothing", "[api]") {
  const Shelf shelf;
  const std::string before = contents_of(shelf.repository.path());
  const std::vector<std::string> files = {shelf.file("second.stp", "mug")};
  std::stop_source stopper;
  const Monitor stopping{.progress = [&](auto...) { stopper.request_stop(); },
                         .stop = stopper.get_token()};
  const auto stopped = [&](const auto& call) {
    stopper = {};
    Monitor monitor = stopping;
    monitor.stop = stopper.get_token();
    return code_thrown_by([&] { call(monitor); }) == codes::cancelled;
  };
  const Model model = shelf.repository.model("shelf");
  CHECK(stopped(
      [&](const Monitor& monitor) { shelf.repository.import_files(files, {}, "", {}, monitor); }));
  CHECK(stopped([&](const Monitor& monitor) {
    check_files(files, {.schema = shelf.schema}, {}, {}, monitor);
  }));
  CHECK(stopped([&](const Monitor& monitor) { model.validate({}, monitor); }));
  CHECK(stopped([&](const Monitor& monitor) { model.seal({}, monitor); }));
  CHECK(stopped([&](const Monitor& monitor) { model.compare(model, 0, monitor); }));
  CHECK(stopped([&](const Monitor& monitor) { shelf.repository.repair({}, monitor); }));
  CHECK(stopped([&](const Monitor& monitor) {
    shelf.repository.backup(shelf.scratch.path("b.db"), monitor);
  }));
  CHECK(stopped([&](const Monitor& monitor) {
    Rows endless = shelf.repository.select(
        "WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i FROM n) SELECT count(*) FROM n", "",
        monitor);
    stopper.request_stop();
    std::vector<QueryValue> row;
    endless.next(row);
  }));
  CHECK_FALSE(std::filesystem::exists(shelf.scratch.path("b.db")));

  // What the caller throws comes back as it is, and is not taken for damage or a refusal.
  const Monitor throwing{.progress = [](auto...) { throw std::range_error("mine"); }};
  CHECK_THROWS_AS(shelf.repository.verify("", throwing), std::range_error);
  CHECK_THROWS_AS(shelf.repository.import_files(files, {}, "", {}, throwing), std::range_error);
  CHECK((contents_of(shelf.repository.path()) == before));
}

TEST_CASE("Models of two repositories can be compared", "[api]") {
  const Shelf shelf;
  const Repository other(shelf.scratch.path("other.db"));
  other.import_file(shelf.file("second.stp", "mug"), {.schema = shelf.schema});
  const Comparison changes = shelf.repository.model("shelf").compare(other.model("second"));
  REQUIRE(changes.size() == 1);
  const AttributeChange name = changes.at(0).attributes.at(0);
  CHECK((name.name == "name" && name.before.text() == "cup" && name.after.text() == "mug"));
}

TEST_CASE("The library's advice names an option, and the program's a flag", "[api]") {
  const Shelf shelf;
  const std::string file = shelf.scratch.write("loose.stp", step_file("#1=item('x');\n", "SHELF"));
  std::string message;
  check_files({file}, {.is_strict = true}, {},
              [&](const CheckResult& result) { message = result.report.findings.at(0).message; });
  CHECK(message.starts_with("the strict option allows no"));
  CHECK(contains(run_stepdb({"check", file, "--strict"}).err, "--strict allows no"));
}

}  // namespace
}  // namespace stepdb::testing
