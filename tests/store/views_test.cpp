#include <fmt/format.h>

#include <filesystem>

#include "base/text.hpp"
#include "support/catch.hpp"
#include "support/zoo.hpp"

namespace stepdb::testing {
namespace {

const char* const menagerie = R"(#10=BIRD('m\X\F6we',1.25,.U.);
#20=PENGUIN('gentoo',0.5,.F.,7,.MEAT.,3);
#30=(BIRD(*,.T.)FISH(2,$)KIWI()NAMED('odd'));
#40=NOTE(#20,(#10,#10,#30));
#50=CRATE(((1.,$)),WEIGHT(2.),TALLY(1),(#10,LABEL('a'),HERD((#20))),#30,"0FF",('x"'));
#60=CRATE((),TRACK((1.5)),#10,(),$,"0",());
#70=UNICORN('u',(#10));
#80=NOTE(#99,'nobody');
)";

/// Makes the stock shell read every column of every view; returns how many views there are.
std::size_t read_every_view(const std::string& database) {
  const std::string names =
      sqlite_output(database, "SELECT name FROM sqlite_master WHERE type = 'view'");
  std::string script;
  for (const std::string_view name : split(names, '\n')) {
    script += fmt::format("SELECT * FROM \"{}\" LIMIT 3;\n", name);
  }
  const RunResult result = run({"sqlite3", "-readonly", "-bail", database}, script);
  CAPTURE(result.err);
  REQUIRE(result.exit_status == 0);
  return split(names, '\n').size();
}

TEST_CASE("Views hold values in the documented forms", "[store]") {
  const Zoo zoo;
  REQUIRE(zoo.import("menagerie", menagerie).exit_status == 0);
  const std::vector<std::pair<std::string, std::string>> answers = {
      {"SELECT _id, _model, _no, _type, name FROM named",
       "1|1|10|bird|möwe\n2|1|20|penguin|gentoo\n3|1|30|fish+kiwi|odd"},
      {"SELECT quote(span), quote(sings) FROM bird", "1.25|'unknown'\n0.5|0\nNULL|1"},
      {"SELECT span, fish__span, eats, quote(\"order\") FROM penguin", "0.5|7|meat|3"},
      {"SELECT _no, name FROM kiwi", "30|odd"},
      {"SELECT notes, mentions FROM named", "[]|[4,4]\n[4]|[]\n[]|[4]"},
      {"SELECT grid, quote(size), size__type, holder, code, words FROM crate",
       "[[1.0,null]]|2.0|weight|3|0FF|[\"x\\\"\"]\n[]|'[1.5]'|track||0|[]"},
      {"SELECT quote(content) FROM crate", "'{\"type\":\"tally\",\"value\":1}'\n1"},
      {"SELECT contents FROM crate WHERE _no = 50",
       R"([1,{"type":"label","value":"a"},{"type":"herd","value":[2]}])"},
      {"SELECT source, entity, attribute, position FROM step_ref WHERE target = 1",
       "4|note|others|0\n4|note|others|1\n5|crate|contents|0\n6|crate|content|0\n7|unicorn|2|0"},
      {"SELECT _type FROM step_instance WHERE _no = 70", "unicorn"},
      {"SELECT quote(subject) FROM note WHERE _no = 80", "NULL"},
      {"SELECT rule, kind, instance, line FROM step_finding WHERE instance > 0",
       "unicorn|entity|70|14\nnote.subject|attribute|80|15\nnote.others|attribute|80|15"},
      {"SELECT supertype FROM step_supertype WHERE entity = 'penguin' ORDER BY position",
       "bird\nfish"},
      {"SELECT name, kind, type FROM step_attribute WHERE entity = 'kiwi'", "span|derived|REAL"},
      {"SELECT instances, first_id, last_id, status, schema_name FROM step_model",
       "8|1|8|imported|zoo"},
      {"PRAGMA application_id", "1398031696"},
      {"PRAGMA user_version", "2"},
  };
  for (const auto& [sql, answer] : answers) {
    CAPTURE(sql);
    CHECK(zoo.sql(sql) == answer);
  }
  CHECK(read_every_view(zoo.database) >= 7);
}

TEST_CASE("A view is empty until its entity has instances", "[store]") {
  const Zoo zoo;
  zoo.import("first", "#1=BIRD('wren',0.15,.T.);\n");
  CHECK(zoo.sql("SELECT count(name), count(fish__span) FROM penguin") == "0|0");
  zoo.import("second", "#1=PENGUIN('gentoo',0.5,.F.,7,.MEAT.,3);\n");
  CHECK(zoo.sql("SELECT _model, name, fish__span FROM penguin") == "2|gentoo|7");
  CHECK(zoo.sql("SELECT name FROM bird") == "wren\ngentoo");
}

TEST_CASE("An empty name needs no row, and is still told from a missing one", "[store]") {
  const Zoo zoo;
  const std::string records =
      "#1=POINT('');\n#2=POINT($);\n#3=POINT('p');\n#4=POINT();\n#5=POINT(LABEL(''));\n";
  REQUIRE(
      zoo.command("import", {zoo.scratch.write("points.stp", step_file(records))}).exit_status ==
      0);
  CHECK(zoo.sql("SELECT _id FROM _representation_item") == "2\n3\n4");
  CHECK(zoo.sql("SELECT quote(name) FROM point") == "''\nNULL\n'p'\nNULL\n''");
  CHECK(zoo.sql("SELECT count(*) FROM representation_item WHERE name = ''") == "2");
  CHECK(contains(zoo.command("export", {"points"}).out, records));
}

TEST_CASE("A user's own table is never taken for an entity's view", "[store]") {
  const Zoo zoo;
  zoo.import("first", "#1=BIRD('wren',0.15,.T.);\n");
  zoo.sql("CREATE TABLE Circle (price); INSERT INTO Circle VALUES (5)");
  const RunResult result = zoo.command("import", {source_path("samples/flange.step")});
  CHECK(result.exit_status == 1);
  CHECK(contains(result.err, "the name 'circle' for a view"));
  CHECK(zoo.sql("SELECT price FROM circle") == "5");
}

TEST_CASE("Editions that disagree about an entity share its view", "[store]") {
  Zoo zoo;
  zoo.import("old", "#1=FISH('cod',7,.MEAT.);\n");
  zoo.schema = zoo.scratch.write("second.exp",
                                 "SCHEMA zoo; ENTITY named; id : INTEGER; END_ENTITY;"
                                 " ENTITY fish SUBTYPE OF (named); name, span : STRING; END_ENTITY;"
                                 " END_SCHEMA;");
  REQUIRE(zoo.import("new", "#1=FISH(5,'eel','007');\n").exit_status == 0);

  CHECK(zoo.sql("SELECT name, quote(span), eats, id FROM fish") == "cod|7|meat|\neel|'007'||5");
  CHECK(contains(zoo.command("export", {"old"}).out, "#1=FISH('cod',7,.MEAT.);"));
  CHECK(contains(zoo.command("export", {"new"}).out, "#1=FISH(5,'eel','007');"));

  REQUIRE(zoo.command("remove", {"old"}).exit_status == 0);
  CHECK(zoo.sql("SELECT name, span FROM fish") == "eel|007");
  CHECK(zoo.sql("SELECT count(*) FROM sqlite_master WHERE name IN ('bird', '_bird')") == "0");
  read_every_view(zoo.database);
}

TEST_CASE("An entity may be named like SQL's words or the repository's tables", "[store]") {
  Zoo zoo;
  zoo.schema = zoo.scratch.write("names.exp",
                                 "SCHEMA zoo; ENTITY group; index, rowid, t : INTEGER; END_ENTITY;"
                                 " ENTITY step_model; x : STRING; END_ENTITY;"
                                 " ENTITY sqlite_master; x : STRING; END_ENTITY; END_SCHEMA;");
  REQUIRE(zoo.import("names", "#1=GROUP(4,5,6);#2=STEP_MODEL('m');#3=SQLITE_MASTER('s');\n")
              .exit_status == 0);
  CHECK(zoo.sql(R"(SELECT "index", rowid, t FROM "group")") == "4|5|6");
  CHECK(zoo.sql("SELECT a.x, b.x FROM entity__step_model a, entity__sqlite_master b") == "m|s");
}

TEST_CASE("Joins to supertypes' views look rows up by key", "[store]") {
  const Zoo zoo;
  zoo.import("menagerie", menagerie);
  const std::string plan = zoo.sql(
      "EXPLAIN QUERY PLAN SELECT a.name, b.span, k.name FROM note n LEFT JOIN named a ON a._id = "
      "n.subject"
      " LEFT JOIN bird b ON b._id = n.subject LEFT JOIN kiwi k ON k._id = n.subject WHERE n._id = "
      "4");
  CAPTURE(plan);
  CHECK(contains(plan, "SEARCH"));
  CHECK(!contains(plan, "SCAN"));
  CHECK(!contains(plan, "MATERIALIZE"));
}

TEST_CASE("The output of schema sql builds a database", "[store]") {
  const Zoo zoo;
  REQUIRE(run({"sqlite3", "-bail", zoo.database}, stepdb_output({"schema", "sql", zoo.schema}))
              .exit_status == 0);
  CHECK(zoo.sql("SELECT group_concat(name) FROM pragma_table_info('penguin')") ==
        "_id,_model,_no,_type,name,span,sings,fish__span,eats,order,notes,mentions");
  CHECK(read_every_view(zoo.database) >= 7);
}

TEST_CASE("The stock shell reads every view of all the published schemas", "[store][shared]") {
  if (skipped_without_shared()) return;
  const Scratch scratch;
  stepdb_output({"import", scratch.path("all.db"), shared_path("models"), "--schema",
                 shared_path("schemas/long")});
  CHECK(read_every_view(scratch.path("all.db")) > 3000);
}

TEST_CASE("A repository with one small AP242 file is under 3 MB", "[store][shared]") {
  if (skipped_without_shared()) return;
  const Scratch scratch;
  stepdb_output({"import", scratch.path("small.db"), source_path("samples/flange.step"), "--schema",
                 shared_path("schemas/long/ap242e4.exp")});
  CHECK(std::filesystem::file_size(scratch.path("small.db")) < 3'000'000);
}

}  // namespace
}  // namespace stepdb::testing
