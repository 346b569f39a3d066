#include "diff/diff.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/populations.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

constexpr const char* diff_schema = R"(
SCHEMA shapes;
TYPE size = REAL; END_TYPE;
TYPE angle = REAL; END_TYPE;
TYPE marks = SET OF STRING; END_TYPE;
TYPE amount = SELECT (size, angle, marks); END_TYPE;
ENTITY item; END_ENTITY;
ENTITY point SUBTYPE OF (item); name : STRING; at : LIST OF REAL; END_ENTITY;
ENTITY pin SUBTYPE OF (item); next : OPTIONAL item; END_ENTITY;
ENTITY tag SUBTYPE OF (pin); name : STRING; END_ENTITY;
ENTITY line SUBTYPE OF (item); points : LIST OF item; END_ENTITY;
ENTITY heap SUBTYPE OF (item); items : BAG OF item; END_ENTITY;
ENTITY table; rows : LIST OF SET OF REAL; END_ENTITY;
ENTITY measure; worth : amount; END_ENTITY;
END_SCHEMA;)";

mapping::Population shapes_in(std::string file) {
  static const auto schema = express::compile_or_throw({{"shapes.exp", diff_schema}});
  return population_of(Input::from_memory("test.stp", std::move(file)), schema);
}

/// "~1>2 at" for a changed attribute, "-1" and "+2".
std::string diff_of_files(const std::string& old_file, const std::string& new_file,
                          double tolerance = 0) {
  const mapping::Population before = shapes_in(old_file);
  const mapping::Population after = shapes_in(new_file);
  std::vector<std::string> lines;
  for (const diff::Difference& change : diff::compare_models(before, after, tolerance).list) {
    std::string line = change.after == nullptr ? fmt::format("-{}", change.before->number)
                       : change.before == nullptr
                           ? fmt::format("+{}", change.after->number)
                           : fmt::format("~{}>{}", change.before->number, change.after->number);
    for (const diff::AttributeDifference& attribute : change.attributes)
      line += ' ' + attribute.name;
    lines.push_back(line);
  }
  return join(lines, ", ");
}

std::string diff_of(const std::string& before, const std::string& after, double tolerance = 0) {
  return diff_of_files(step_file(before, "SHAPES"), step_file(after, "SHAPES"), tolerance);
}

std::string rings_of_pins(const std::vector<int>& sizes) {
  std::string records;
  int first = 1;
  for (const int size : sizes) {
    for (int i = 0; i < size; ++i) {
      records += fmt::format("#{}=PIN(#{});\n", first + i, first + (i + 1) % size);
    }
    first += size;
  }
  return records;
}

struct DiffCase {
  const char* what;
  const char* before;
  const char* after;
  const char* expected;
  double tolerance = 0;
};

const DiffCase diff_cases[] = {
    {"two empty models", "", "", ""},
    {"from nothing", "", "#1=PIN($);", "+1"},
    {"numbers and order", "#1=POINT('',(1.));#2=PIN(#1);", "#1=PIN(#7);#7=POINT('',(1.));", ""},
    {"spellings of a number", "#1=POINT('',(0.,1.,2.));", "#1=POINT('',(-0.,10.E-1,2));", ""},
    {"a moved point, not its users", "#1=POINT('',(1.));#2=PIN(#1);#3=HEAP((#2,#1));",
     "#6=POINT('',(2.));#5=PIN(#6);#4=HEAP((#5,#6));", "~1>6 at"},
    {"a point moved onto another", "#1=POINT('',(1.));#2=POINT('',(2.));#3=LINE((#1,#2));",
     "#5=POINT('',(2.));#4=POINT('',(2.));#6=LINE((#5,#4));", "~1>5 at"},
    {"two points that change places",
     "#1=POINT('',(1.));#2=POINT('',(2.));#3=TAG(#1,'a');#4=TAG(#2,'b');",
     "#1=POINT('',(2.));#2=POINT('',(1.));#3=TAG(#1,'a');#4=TAG(#2,'b');", "~1>1 at, ~2>2 at"},
    {"a point and its user", "#1=POINT('',(1.));#2=TAG(#1,'a');#3=PIN(#2);",
     "#3=POINT('p',(2.));#2=TAG(#3,'b');#1=PIN(#2);", "~1>3 name at, ~2>2 name"},
    {"a redirected reference", "#1=POINT('',(1.));#2=POINT('',(2.));#3=PIN(#1);",
     "#1=POINT('',(1.));#2=POINT('',(2.));#3=PIN(#2);", "~3>3 next"},
    {"a new target", "#1=POINT('',(1.));#3=PIN(#1);",
     "#1=POINT('',(1.));#2=POINT('',(2.));#3=PIN(#2);", "~3>3 next, +2"},
    {"another entity", "#1=POINT('',(1.));#2=PIN(#1);", "#1=HEAP(());#2=PIN(#1);",
     "-1, ~2>2 next, +1"},
    {"nothing in common", "#1=POINT('a',(1.));", "#1=POINT('b',(2.));", "-1, +1"},
    {"identifiers", "#1=POINT('a',(1.));#2=POINT('b',(2.));",
     "#1=POINT('b',(3.));#2=POINT('a',(4.));", "~1>2 at, ~2>1 at"},
    {"the nearest of two", "#1=POINT('',(5.));#2=HEAP((#1));",
     "#3=POINT('',(1.));#4=POINT('',(5.1));#2=HEAP((#3,#4));", "~1>4 at, ~2>2 items, +3"},
    {"the twin whose number is gone", "#1=PIN($);#2=PIN($);#3=PIN($);", "#3=PIN($);#2=PIN($);",
     "-1"},
    {"sharing", "#1=PIN($);#2=PIN($);#3=LINE((#1,#2));", "#1=PIN($);#3=LINE((#1,#1));",
     "-2, ~3>3 points"},
    {"the order of a bag", "#1=PIN($);#2=PIN(#1);#3=HEAP((#1,#2,#1));",
     "#1=PIN($);#2=PIN(#1);#3=HEAP((#2,#1,#1));", ""},
    {"the counts of a bag", "#1=PIN($);#2=PIN(#1);#3=HEAP((#1,#2,#1));",
     "#1=PIN($);#2=PIN(#1);#3=HEAP((#1,#2,#2));", "~3>3 items"},
    {"the order of a list", "#1=PIN($);#2=PIN(#1);#3=LINE((#1,#2));",
     "#1=PIN($);#2=PIN(#1);#3=LINE((#2,#1));", "~3>3 points"},
    {"sets in a list", "#1=TABLE(((1.,2.),(3.)));", "#1=TABLE(((2.,1.),(3.)));", ""},
    {"a list of sets", "#1=TABLE(((1.,2.),(3.)));", "#1=TABLE(((3.),(1.,2.)));", "~1>1 rows"},
    {"a typed set", "#1=MEASURE(MARKS(('a','b')));", "#1=MEASURE(MARKS(('b','a')));", ""},
    {"a value's type", "#1=MEASURE(SIZE(1.));", "#1=MEASURE(ANGLE(1.));", "~1>1 worth"},
    {"an unknown entity", "#1=ODD('a',(1,2));", "#1=ODD('a',(2,1));", "~1>1 odd.2"},
    {"a complex record", "#1=TAG($,'a');", "#1=(ITEM()PIN($)TAG('a'));", ""},
    {"a missing value", "#1=TAG($,'a');", "#1=TAG($);", "~1>1 name"},
    {"dangling references", "#1=PIN(#8);", "#1=PIN(#9);", ""},
    {"a removed target", "#1=POINT('',(1.));#2=PIN(#1);", "#2=PIN(#1);", "-1, ~2>2 next"},
    {"a cycle", "#1=TAG(#2,'a');#2=TAG(#3,'b');#3=TAG(#1,'c');",
     "#1=TAG(#3,'c');#2=TAG(#1,'x');#3=TAG(#2,'a');", "~2>2 name"},
    {"a cycle cut", "#1=TAG(#2,'a');#2=PIN(#3);#3=PIN(#1);", "#1=TAG(#2,'a');#2=PIN(#3);#3=PIN($);",
     "~3>3 next"},
    {"the last bit", "#1=POINT('',(1.));", "#1=POINT('',(1.0000000000000002));", "~1>1 at"},
    {"within the tolerance", "#1=POINT('',(1.,0.));", "#1=POINT('',(1.09,-0.09));", "", 0.1},
    {"beyond the tolerance", "#1=POINT('',(1.,1.06));", "#1=POINT('',(1.12,1.06));", "~1>1 at",
     0.1},
    {"a set within the tolerance", "#1=TABLE(((1.,1.1,1.2)));", "#1=TABLE(((1.26,1.06,1.16)));", "",
     0.07},
    {"integers have no tolerance", "#1=ODD(1);", "#1=ODD(2);", "~1>1 odd.1", 5},
};

}  // namespace

TEST_CASE("diff reports exactly what differs", "[diff]") {
  for (const DiffCase& test : diff_cases) {
    INFO(test.what);
    CHECK(diff_of(test.before, test.after, test.tolerance) == test.expected);
  }
}

TEST_CASE("diff compares external references by address", "[diff]") {
  const auto file = [](int number, const char* address) {
    std::string text = step_file(fmt::format("#1=PIN(#{});", number), "SHAPES");
    return text.insert(text.find("DATA;"),
                       fmt::format("REFERENCE;\n#{}=<{}>;\nENDSEC;\n", number, address));
  };
  CHECK(diff_of_files(file(5, "a.stp#x"), file(6, "a.stp#x")).empty());
  CHECK(diff_of_files(file(5, "a.stp#x"), file(5, "a.stp#y")) == "~1>1 next");
}

TEST_CASE("diff tells rings of identical instances apart by their size", "[diff]") {
  CHECK(diff_of(rings_of_pins({1, 2, 3, 3, 6, 40}), rings_of_pins({40, 6, 3, 2, 3, 1})).empty());
  CHECK(!diff_of(rings_of_pins({3, 3}), rings_of_pins({6})).empty());
}

TEST_CASE("diff copes with long rings, long chains and crowds of twins", "[diff][slow]") {
  constexpr int count = 200'000;
  const std::string ring = rings_of_pins({count});
  CHECK(diff_of(ring, ring + "#999999=PIN(#77);") == "+999999");

  const auto chain = [](int marked) {
    std::string records;
    for (int i = 1; i <= count; ++i) {
      records += fmt::format("#{}=TAG(#{},'{}');\n", i, i + 1, i == marked ? "x" : "");
    }
    return records;
  };
  CHECK(diff_of(chain(0), chain(150'000)) == "~150000>150000 name");

  const auto crowd = [](int first) {
    std::string records;
    std::string members;
    for (int i = first; i <= count; ++i) {
      records += fmt::format("#{}=PIN($);\n", i);
      members += fmt::format(",#{}", i);
    }
    return records + "#999999=HEAP((" + members.substr(1) + "));";
  };
  CHECK(diff_of(crowd(1), crowd(2)) == "-1, ~999999>999999 items");
}

TEST_CASE("the diff command lists and sums in every format", "[diff][cli]") {
  const Scratch scratch;
  const std::string database = scratch.path("test.db");
  const std::string schema = scratch.write("shapes.exp", diff_schema);
  for (const char* records : {"#1=POINT('\\X\\E9',(1.));#2=HEAP((#1,#3));#3=PIN($);",
                              "#4=POINT('\\X\\E9',(1.5));#5=HEAP((#4));#6=TABLE(());"}) {
    stepdb_output({"import", database, scratch.write("m.stp", step_file(records, "SHAPES")),
                   "--schema", schema});
  }
  const auto diff = [&](std::vector<std::string> options) {
    options.insert(options.begin(), {"diff", database, "m@1", "m@2"});
    return run_stepdb(options);
  };

  const RunResult table = diff({});
  CHECK(table.exit_status == 1);
  CHECK(table.out ==
        "change   type   old  new  details\n"
        "-------  -----  ---  ---  ----------------\n"
        "changed  point    1    4  at (1.) -> (1.5)\n"
        "changed  heap     2    5  items lost (#3)\n"
        "removed  pin      3       ($)\n"
        "added    table         6  (())\n"
        "\n"
        "type   added  removed  changed  attributes\n"
        "-----  -----  -------  -------  ----------\n"
        "heap       0        0        1  items (1)\n"
        "pin        0        1        0\n"
        "point      0        0        1  at (1)\n"
        "table      1        0        0\n");
  CHECK(contains(diff({"--format", "json"}).out,
                 R"json({"change":"changed","type":"point","old":1,"new":4,)json"
                 R"json("details":"at (1.) -> (1.5)",)json"
                 R"json("attributes":[{"name":"at","old":[1.0],"new":[1.5]}]})json"));
  CHECK(contains(diff({"--format", "jsonl", "--summary"}).out,
                 R"({"type":"point","added":0,"removed":0,"changed":1,"attributes":{"at":1}})"));
  CHECK(diff({"--format", "csv", "--tolerance", "0.5"}).out ==
        "change,type,old,new,details\nchanged,heap,2,5,items lost (#3)\nremoved,pin,3,,($)\n"
        "added,table,,6,(())\n");

  CHECK(stepdb_output({"diff", database, "m", "m@2"}) == "no differences\n");
  CHECK(stepdb_output({"diff", database, "m", "m", "--format", "json"}) == "[]\n");
  for (const char* tolerance : {"-1", "nan", "1mm"}) {
    const RunResult result = diff({"--tolerance", tolerance});
    CHECK((result.exit_status == 2 && contains(result.err, "--tolerance")));
  }
  CHECK(run_stepdb({"diff", database, "m", "m@3"}).exit_status == 2);
}

}  // namespace stepdb::testing
