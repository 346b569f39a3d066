// The questions about references, asked of the program.

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "graph/neighbours.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

constexpr const char* net_schema = R"(
SCHEMA net;
ENTITY node; name : STRING;
INVERSE
  holders : SET OF holder FOR items;
  holdings : BAG OF holder FOR items;
  boxes : SET OF box FOR items;
  badge : label FOR subject;
END_ENTITY;
ENTITY leaf SUBTYPE OF (node); END_ENTITY;
ENTITY holder SUBTYPE OF (node); items : LIST OF node; lid : OPTIONAL node; END_ENTITY;
ENTITY box SUBTYPE OF (holder); SELF\holder.items RENAMED leaves : LIST OF leaf; END_ENTITY;
ENTITY label; subject : node; END_ENTITY;
ENTITY bond; upper : node; lower : SET OF node; END_ENTITY;
END_SCHEMA;)";

constexpr const char* net_records = R"(
#10=LEAF('a "b" \\n <c> &amp;');
#20=HOLDER('',(#10,#11,#10),#10);
#11=LEAF('');
#30=BOX('',(#10),$);
#40=HOLDER('',(#20,#30,#99),$);
#50=LABEL(#10);
#60=LEAF('alone');)";

/// A repository of one model.
class Net {
 public:
  explicit Net(const std::string& records = net_records) {
    stepdb_output({"import", database(), scratch_.write("m.stp", step_file(records, "NET")),
                   "--schema", scratch_.write("net.exp", net_schema)});
  }

  std::string database() const { return scratch_.path("test.db"); }

  /// `line` is a command without its repository and model.
  RunResult ask(std::string_view line) const {
    const std::vector<std::string_view> words = split(line, ' ');
    std::vector<std::string> arguments(words.begin(), words.end());
    arguments.insert(arguments.begin() + 1, {database(), "m"});
    return run_stepdb(arguments);
  }

  /// The rows, without their heading.
  std::string rows(const std::string& line) const {
    const std::string csv = ask(line + " --format csv").out;
    return csv.substr(csv.find('\n') + 1);
  }

 private:
  Scratch scratch_;
};

std::size_t line_count(const std::string& text) {
  return std::count(text.begin(), text.end(), '\n');
}

std::vector<std::string> sql_blocks_of(const std::string& page) {
  std::vector<std::string> blocks;
  for (std::size_t at = page.find("```sql"); at != std::string::npos;
       at = page.find("```sql", at)) {
    at = page.find('\n', at);
    blocks.push_back(page.substr(at, page.find("```", at) - at));
  }
  return blocks;
}

/// The numbers that the lines start with, sorted.
std::vector<std::uint64_t> leading_numbers(const std::string& lines) {
  std::vector<std::uint64_t> numbers;
  for (const std::string_view line : split(lines, '\n')) {
    const auto number = parse_unsigned(line.substr(0, line.find_first_of(",|")));
    if (number) numbers.push_back(*number);
  }
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

}  // namespace

TEST_CASE("usedin, uses and path give a row for each reference", "[graph][cli]") {
  const Net net;
  const std::pair<const char*, const char*> answers[] = {
      {"usedin 10",
       "20,holder,holder.items\n20,holder,holder.items\n20,holder,holder.lid\n"
       "30,box,holder.items\n50,label,label.subject\n"},
      {"usedin #10 --role NET.HOLDER.ITEMS",
       "20,holder,holder.items\n20,holder,holder.items\n30,box,holder.items\n"},
      {"usedin 10 --role box.leaves", "30,box,holder.items\n"},
      {"usedin 10 --role box.items", "30,box,holder.items\n"},
      {"usedin 10 --role box.lid", ""},
      {"usedin 10 --role holder.lid --role label.subject",
       "20,holder,holder.lid\n50,label,label.subject\n"},
      {"usedin 60", ""},
      {"usedin 11 --transitive", "20,holder,holder.items,1,11\n40,holder,holder.items,2,20\n"},
      {"usedin 10 --transitive --role holder.lid", "20,holder,holder.lid,1,10\n"},
      {"uses 40", "20,holder,holder.items\n30,box,holder.items\n99,,holder.items\n"},
      {"uses 40 --transitive",
       "20,holder,holder.items,1,40\n30,box,holder.items,1,40\n10,leaf,holder.items,2,20\n"
       "11,leaf,holder.items,2,20\n"},
      {"path 40 11", "40,holder,,\n20,holder,holder.items,uses\n11,leaf,holder.items,uses\n"},
      {"path 11 40", "11,leaf,,\n20,holder,holder.items,usedin\n40,holder,holder.items,usedin\n"},
      {"path 50 30", "50,label,,\n10,leaf,label.subject,uses\n30,box,holder.items,usedin\n"},
      {"path 20 30 --avoid leaf",
       "20,holder,,\n40,holder,holder.items,usedin\n30,box,holder.items,uses\n"},
      {"path 10 10", "10,leaf,,\n"},
  };
  for (const auto& [question, answer] : answers) {
    INFO(question);
    CHECK(net.rows(question) == answer);
  }
  CHECK(net.ask("usedin 11 --format json").out ==
        "[\n{\"instance\":20,\"type\":\"holder\",\"role\":\"holder.items\"}\n]\n");

  const std::tuple<const char*, int, const char*> refusals[] = {
      {"usedin 12", 2, "no instance #12"},
      {"usedin 10 --role holder.itms", 2, "did you mean 'items'"},
      {"usedin 10 --role holdr.items", 2, "did you mean 'holder'"},
      {"usedin 10 --role node.holders", 2, "the role behind it is holder.items"},
      {"usedin 10 --role items", 2, "entity.attribute"},
      {"usedin 10 --role OTHER.HOLDER.ITEMS", 2, "leave that name out"},
      {"path 10 60", 1, "no chain"},
      {"path 11 40 --directed", 1, "no chain"},
      {"cycles --via bond:upper", 2, "ENTITY:FROM:TO"},
      {"graph 10 --format png", 2, "dot or svg"},
  };
  for (const auto& [question, status, message] : refusals) {
    INFO(question);
    const RunResult result = net.ask(question);
    CHECK(result.exit_status == status);
    CHECK(contains(result.err, message));
  }
}

TEST_CASE("inverse attributes agree with the views' columns", "[graph][cli]") {
  const Net net;
  store::Connection repository(net.database(), store::Access::read);
  const StoredModel model = repository.model("m");
  store::InstanceReader reader(repository, model);
  const auto inverses_of = [&](std::uint64_t number) {
    std::vector<std::string> columns;
    for (const auto& inverse : graph::inverse_attributes(reader, reader.find(number))) {
      std::vector<std::string> ids;
      for (const graph::Index user : inverse.members)
        ids.push_back(std::to_string(model.id_of(user)));
      columns.push_back(inverse.is_aggregate ? '[' + join(ids, ",") + ']' : join(ids, ","));
    }
    return join(columns, "|");
  };
  CHECK(inverses_of(10) == "[2,4]|[2,2,4]|[4]|6");
  for (const int number : {10, 11, 20, 30, 40, 60}) {
    CHECK(inverses_of(number) == sqlite_output(net.database(),
                                               "SELECT holders, holdings, boxes, badge FROM node"
                                               " WHERE _no = " +
                                                   std::to_string(number)));
  }
}

TEST_CASE("export --root writes an instance and all that it needs", "[graph][cli]") {
  const std::string file = Net().ask("export --root 20").out;
  std::string numbers;
  for (const std::string_view line : split(file, '\n')) {
    if (line.starts_with('#')) numbers += line.substr(0, line.find('='));
  }
  CHECK(numbers == "#10#20#11");
}

TEST_CASE("cycles names the instances and roles of each cycle", "[graph][cli]") {
  const Net net(
      "#1=HOLDER('',(#2),$);#2=HOLDER('',(#3),#1);#3=HOLDER('',(#2),$);"
      "#4=LEAF('');#5=LEAF('');#6=BOND(#4,(#5,#1));#7=BOND(#5,(#4));");
  const std::string of_references =
      R"({"kind":"reference","instances":[1,2],"roles":["holder.items","holder.lid"],)"
      R"("entangled":[3]})"
      "\n";
  CHECK(net.ask("cycles").exit_status == 1);
  CHECK(net.ask("cycles --format jsonl").out == of_references);
  CHECK(net.ask("cycles --via bond:upper:lower --format jsonl").out ==
        of_references +
            R"({"kind":"relationship","instances":[4,6,5,7],)"
            R"("roles":["bond.upper","bond.lower","bond.upper","bond.lower"],"entangled":[]})"
            "\n");
  const RunResult none = Net().ask("cycles --format json");
  CHECK(none.exit_status == 0);
  CHECK(none.out == "[]\n");
}

TEST_CASE("graph draws a neighbourhood, and keeps text as text", "[graph][cli]") {
  const Net net;
  const std::string near = net.ask("graph 10 --depth 1").out;
  CHECK(contains(near, "n20 -> n10 [label=\"items (2 times)\"]"));
  CHECK(!contains(near, "n40"));
  CHECK(contains(net.ask("graph 10").out, "n40 -> n30"));

  std::string crowd = "#1=LEAF('');";
  for (int i = 2; i <= 51; ++i) crowd += fmt::format("#{}=LABEL(#1);", i);
  CHECK(contains(Net(crowd).ask("graph 1 --limit 3").out, "47 more"));
}

TEST_CASE("any name stays text in SVG", "[graph][cli]") {
  if (skipped_unless(is_installed("dot"), "Graphviz")) return;
  CHECK(
      contains(Net().ask("graph 10 --format svg").out, "a &quot;b&quot; \\n &lt;c&gt; &amp;amp;"));
  const Net odd(R"(#1=LEAF('\X2\0001FFFEFFFF\X0\&#0;]]>');)");
  CHECK(contains(odd.ask("graph 1 --format svg").out, R"(\u0001\ufffe\uffff&amp;#0;]]&gt;)"));
}

TEST_CASE("the manual's SQL answers as the commands do", "[graph][cli]") {
  const Scratch scratch;
  const std::string database = scratch.path("test.db");
  const std::string loops = step_file(
      "#1=POINT_REPLICA('',#2,$);#2=POINT_REPLICA('',#1,$);#3=POINT_REPLICA('',#1,$);"
      "#4=PRODUCT_DEFINITION('',$,$,$);#5=PRODUCT_DEFINITION('',$,$,$);"
      "#6=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#4,#5,$);"
      "#7=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#5,#4,$);");
  stepdb_output({"import", database, source_path("samples"), scratch.write("loops.stp", loops)});
  const std::vector<std::string> sql =
      sql_blocks_of(contents_of(source_path("docs/references.md")));
  REQUIRE(sql.size() == 6);

  const std::vector<std::string> questions[] = {
      {"usedin", "23"}, {"usedin", "39", "--transitive"}, {"uses", "42", "--transitive"}};
  for (std::size_t i = 0; i < std::size(questions); ++i) {
    std::vector<std::string> arguments = questions[i];
    arguments.insert(arguments.begin() + 1, {database, "flange", "--format", "csv"});
    const std::vector<std::uint64_t> numbers = leading_numbers(stepdb_output(arguments));
    CHECK(!numbers.empty());
    CHECK(leading_numbers(sqlite_output(database, sql[i])) == numbers);
  }
  CHECK(sqlite_output(database, sql[3]) == "#42 #41 #40 #38");
  CHECK(sqlite_output(database, sql[4]) == "2");
  CHECK(sqlite_output(database, sql[5]) == "2");
}

TEST_CASE("a ring of a million references is answered", "[graph][cli][slow]") {
  constexpr std::size_t count = 1'000'000;
  std::string records;
  for (std::size_t i = 1; i <= count; ++i) {
    records += '#' + std::to_string(i) + "=LABEL(#" + std::to_string(i % count + 1) + ");\n";
  }
  const Net ring(records);
  CHECK(line_count(ring.rows("usedin 1 --transitive")) == count - 1);
  const RunResult cycles = ring.ask("cycles");
  CHECK(cycles.exit_status == 1);
  CHECK(cycles.out.starts_with("reference cycle of 1000000 instances\n"));
}

}  // namespace stepdb::testing
