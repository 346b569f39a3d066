#include <cmath>
#include <cstdlib>

#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "support/catch.hpp"
#include "support/evaluating.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

/// Compares two JSON texts but for spaces, and numbers to within rounding.
bool is_near_json(const std::string& left, const std::string& right) {
  const char* one = left.c_str();
  const char* other = right.c_str();
  while (true) {
    while (*one == ' ') ++one;
    while (*other == ' ') ++other;
    char* one_end = nullptr;
    char* other_end = nullptr;
    const double gap = std::strtod(one, &one_end) - std::strtod(other, &other_end);
    if (one_end != one && other_end != other) {
      if (std::abs(gap) > 1e-12) return false;
      one = one_end;
      other = other_end;
    } else if (*one != *other || *one == '\0') {
      return *one == *other;
    } else {
      ++one;
      ++other;
    }
  }
}

TEST_CASE("the resource schemas' functions give the values that their text demands",
          "[evaluator][shared]") {
  if (skipped_without_shared()) return;
  const Specimen specimen(
      express::compile_or_throw(express::gather_groups(shared_path("schemas/resources")).at(0)),
      contents_of(shared_path("cases/resources.stp")));
  const std::vector<TsvRow> rows = read_tsv(shared_path("cases/values.tsv"));
  CHECK_FALSE(rows.empty());
  for (const TsvRow& row : rows) {
    const std::string value = specimen.value(row.at("expression"), row.at("schema"));
    INFO(row.at("expression") << " is " << value << ", not " << row.at("value"));
    CHECK(is_near_json(value, row.at("value")));
  }
}

TEST_CASE("eval needs neither a schema nor a model", "[evaluator]") {
  CHECK(stepdb_output({"eval", "[1 + 2, ?, UNKNOWN]", "--format", "json"}) ==
        "[3,null,\"unknown\"]\n");
  CHECK(stepdb_output({"eval", "(representation_item('') || direction([0.0, 2.0])).dim"}) == "2\n");

  const RunResult failure = run_stepdb({"eval", "1 / 0"});
  CHECK(failure.exit_status == 1);
  CHECK(contains(failure.err, "division by zero [not-evaluated]"));
  for (const std::vector<std::string>& call :
       std::vector<std::vector<std::string>>{{"eval", "1 +"},
                                             {"eval", "nonsense"},
                                             {"eval", "#1"},
                                             {"eval", "1", "--in", "nowhere"},
                                             {"eval", "1", "--model", "m"}}) {
    INFO(call[1]);
    CHECK(run_stepdb(call).exit_status == 2);
  }
}

TEST_CASE("eval and step_value give a stored model's derived attributes", "[evaluator]") {
  const Scratch scratch;
  const std::string schema = scratch.write("s.exp", R"(SCHEMA s;
    TYPE span = REAL; END_TYPE;
    TYPE side = ENUMERATION OF (left, right); END_TYPE;
    TYPE amount = SELECT (span, side); END_TYPE;
    TYPE reach = SELECT (span, bar); END_TYPE;
    ENTITY other; colour : STRING; END_ENTITY;
    ENTITY bar; size : INTEGER; next : OPTIONAL bar; plain : amount; mixed : LIST OF reach;
      one : reach; flags : LIST OF LOGICAL; bits : BINARY;
      DERIVE half : REAL := size / 2; ratio : REAL := 1 / size; is_last : BOOLEAN := NOT EXISTS(next);
      INVERSE before : SET OF bar FOR next;
    END_ENTITY;
    END_SCHEMA;)");
  const std::string model = scratch.write(
      "m.stp", step_file("#7=BAR(3,#8,SIDE(.LEFT.),(SPAN(1.5),#8),SPAN(2.),(.T.,.U.),\"17\");\n"
                         "#8=BAR(0,$,SPAN(4.),(),#7,(),\"0A\");",
                         "S"));
  const std::string db = scratch.path("r.db");
  stepdb_output({"import", db, model, "--schema", schema});

  CHECK(stepdb_output({"eval", "[#7.half, #8.before]", "--db", db, "--model", "m"}) ==
        "[1.5,[{\"instance\":7}]]\n");
  CHECK(stepdb_output({"eval", "left < right", "--schema", schema}) == "true\n");
  CHECK(run_stepdb({"eval", "#9", "--db", db, "--model", "m"}).exit_status == 2);

  const auto select = [&](const std::string& columns) {
    return run_stepdb(
        {"query", db, "SELECT " + columns + " AS v FROM bar ORDER BY _no", "--format", "jsonl"});
  };
  CHECK(select("step_value(_id, 'HALF')").out == select("size / 2.0").out);
  CHECK(select("step_value(_id, 'is_last')").out == select("next IS NULL").out);
  CHECK(select("coalesce(step_value(_id, 'colour'), step_value(NULL, 'size'))").out ==
        select("NULL").out);
  for (const std::string column :
       {"size", "next", "plain", "mixed", "one", "flags", "bits", "before"}) {
    INFO(column);
    const RunResult stored = select('"' + column + '"');
    CHECK(stored.exit_status == 0);
    CHECK(select("step_value(_id, '" + column + "')").out == stored.out);
  }
  CHECK(contains(select("step_value(_id, 'hlf')").err, "did you mean 'half'"));
  CHECK(contains(select("step_value(_id, 'ratio')").err, "ratio of #8 in m@1: division by zero"));
}

}  // namespace
}  // namespace stepdb::testing
