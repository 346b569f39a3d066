#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "base/text.hpp"
#include "express/syntax.hpp"
#include "support/catch.hpp"
#include "support/evaluating.hpp"
#include "support/files.hpp"
#include "support/process.hpp"

// Bounds, doubt and explanations.

namespace stepdb::testing {
namespace {

constexpr std::string_view chain_declarations = R"(
  ENTITY link; next : OPTIONAL link;
    DERIVE length_ : INTEGER := 1 + NVL(next.length_, 0);
    WHERE long : length_ > 0; own : NOT (next :=: SELF) OR TRUE;
  END_ENTITY;)";

/// Each link leads to the one with the next number; the last one to `end`.
std::string chain_of(int length, const std::string& end) {
  std::string records;
  for (int link = 1; link < length; ++link)
    records += fmt::format("#{}=LINK(#{});\n", link, link + 1);
  return records + fmt::format("#{}=LINK({});", length, end);
}

TEST_CASE("an evaluation that would not end fails", "[evaluator]") {
  const Specimen specimen(R"(
    CONSTANT hen : INTEGER := egg; egg : INTEGER := hen; END_CONSTANT;
    FUNCTION again(n : INTEGER) : INTEGER; RETURN (again((n + 1) MOD 5)); END_FUNCTION;
    FUNCTION deeper(n : INTEGER) : INTEGER; RETURN (deeper(n + 1)); END_FUNCTION;
    FUNCTION spin(step : INTEGER) : INTEGER;
      LOCAL n : INTEGER := 0; END_LOCAL; REPEAT WHILE TRUE; n := n + step; END_REPEAT;
    END_FUNCTION;
    FUNCTION nest : GENERIC;
      LOCAL v : GENERIC := 0; END_LOCAL; REPEAT WHILE TRUE; v := [v]; END_REPEAT;
    END_FUNCTION;
    FUNCTION swell : STRING;
      LOCAL t : STRING := 'x'; END_LOCAL; REPEAT WHILE TRUE; t := t + t; END_REPEAT;
    END_FUNCTION;)");
  CHECK(specimen.value("hen") == "failed: the constant hen is defined by itself");
  CHECK(contains(specimen.value("again(0)"), "failed: it recurses without end"));
  CHECK(contains(specimen.value("deeper(0)", rules::Options{}), "failed: it recurses without end"));
  CHECK(specimen.value("spin(0)").starts_with("failed: it loops without end"));
  CHECK(specimen.value("spin(1)", {.max_steps = 1000}) == "failed: it takes more than 1000 steps");
  CHECK(specimen.value("nest").starts_with("failed: it builds a value that is nested"));
  CHECK(specimen.value("swell", rules::Options{}) == "failed: its values take more than 256 MB");
}

TEST_CASE("a cycle in the data spoils only the rules that follow it", "[evaluator]") {
  CHECK(Specimen(chain_declarations, chain_of(3, "#2") + "#4=LINK($);").verdicts() ==
        "link.long#1! link.long#2! link.long#3!");
  const std::string verdicts = Specimen(chain_declarations, chain_of(2000, "#1000")).verdicts({});
  CHECK(std::count(verdicts.begin(), verdicts.end(), '!') == 2000);
}

TEST_CASE("a long chain is followed to its end, in a worker thread too", "[evaluator]") {
  const Specimen specimen(chain_declarations, chain_of(3000, "$"));
  std::string length;
  std::string verdicts;
  std::thread([&] {
    length = specimen.value("#1.length_");
    verdicts = specimen.verdicts({});
  }).join();
  CHECK(length == "3000");
  CHECK(verdicts.empty());
  CHECK(specimen.value("#1 = #2") == "\"unknown\"");
}

TEST_CASE("a bound falls in the same place whatever was evaluated before", "[evaluator]") {
  const Specimen specimen(chain_declarations, chain_of(200, "$"));
  const rules::Context context(specimen.population(), {.max_steps = 100});
  const express::WhereRule& rule = context.schema().entities()[0]->where_rules[0];
  rules::Evaluator warm(context);
  int failures = 0;
  for (part21::Index index = 200; index-- > 0;) {
    const rules::Verdict cold = rules::Evaluator(context).check(rule, index);
    CHECK(warm.check(rule, index).truth == cold.truth);
    failures += cold.truth == rules::Truth::not_evaluated ? 1 : 0;
  }
  CHECK(failures == 100);
}

TEST_CASE("a pure function's results are remembered", "[evaluator]") {
  const Specimen specimen(R"(FUNCTION ways(n : INTEGER) : INTEGER;
    IF n < 2 THEN RETURN (1); END_IF; RETURN (ways(n - 1) + ways(n - 2)); END_FUNCTION;)");
  CHECK(specimen.value("ways(80)", {.max_steps = 1000}) == "37889062373143906");
}

TEST_CASE("under a partial schema, a FALSE that rests on an unknown instance is UNKNOWN",
          "[evaluator]") {
  const std::string declarations = R"(
    ENTITY thing; size : INTEGER;
      WHERE used : SIZEOF(USEDIN(SELF, 'S.HOLDER.HELD')) > 0;
    END_ENTITY;
    ENTITY holder; held : LIST OF thing; size : INTEGER;
      WHERE
        first : 'S.THING' IN TYPEOF(held[1]);
        both : ('S.THING' IN TYPEOF(held[1])) AND (size > 0);
        all : SIZEOF(QUERY(t <* held | NOT (NVL(t.size, 0) > 0))) = 0;
    END_ENTITY;
    RULE any_huge FOR (thing); WHERE SIZEOF(QUERY(t <* thing | t.size > 9)) > 0; END_RULE;
    RULE no_zero FOR (thing); WHERE SIZEOF(QUERY(t <* thing | t.size = 0)) = 0; END_RULE;)";
  const std::string file = step_file(
      "#1=THING(1);#2=THING(1);#3=THING(0);#4=STRANGER(#1);#5=HOLDER((#4),1);#6=HOLDER((#4,#3),0);",
      "S");
  CHECK(Specimen(inline_schema(declarations, true), file).verdicts() ==
        "thing.used#1? thing.used#2 holder.first#5? holder.both#5? holder.all#5? holder.first#6? "
        "holder.both#6 holder.all#6 any_huge.wr1? no_zero.wr1");
  CHECK(Specimen(inline_schema(declarations), file).verdicts().find('?') == std::string::npos);
}

std::string text_of(const rules::Explanation& explanation) {
  std::vector<std::string> parts;
  for (const rules::Observation& each : explanation.observations) {
    parts.push_back(each.expression + " is " + each.value);
  }
  for (const part21::Index offender : explanation.offenders)
    parts.push_back(std::to_string(offender));
  return join(parts, "; ");
}

TEST_CASE("an explanation has the values that made a rule FALSE", "[evaluator]") {
  const Specimen specimen(R"(
    ENTITY bar; name : STRING; length_ : REAL; ends : LIST OF bar;
      WHERE
        (name <> '') AND (length_ > 0);
        'S.ROD' IN TYPEOF(ends[1]);
        SIZEOF(QUERY(e <* ends | e.length_ > 1)) = 0;
        all_short(ends);
    END_ENTITY;
    FUNCTION all_short(bars : LIST OF bar) : BOOLEAN;
      REPEAT i := 1 TO SIZEOF(bars);
        IF bars[i].length_ > 2 THEN RETURN (FALSE); END_IF;
      END_REPEAT;
      RETURN (TRUE);
    END_FUNCTION;
    RULE named FOR (bar);
      LOCAL long : SET OF bar := QUERY(b <* bar | b.length_ > 0); END_LOCAL;
      WHERE 0 = SIZEOF(QUERY(b <* long | b.name = ''));
    END_RULE;)",
                          "#10=BAR('a',-1.,(#11,#12));#11=BAR('',1.,());#12=BAR('',3.,());");
  const rules::Context context(specimen.population());
  rules::Evaluator evaluator(context);
  const std::vector<express::WhereRule>& rules = context.schema().entities()[0]->where_rules;
  CHECK(text_of(evaluator.explain(rules[0], 0)) == "length_ is -1.0");
  CHECK(text_of(evaluator.explain(rules[1], 0)) == "ends[1] is #11 (bar)");
  CHECK(text_of(evaluator.explain(rules[2], 0)) ==
        "QUERY(e <* ends | ...) is [#12]; e.length_ is 3.0; 2");
  CHECK(text_of(evaluator.explain(rules[3], 0)) ==
        "ends is [#11, #12]; bars[i] is #12; bars[i].length_ is 3.0");
  const express::Algorithm& global = *context.schema().global_rules()[0];
  CHECK(text_of(evaluator.explain(global.where_rules[0], global)) ==
        "QUERY(b <* long | ...) is [#11, #12]; b is #11; b.name is ''; 1; 2");
}

TEST_CASE("keys are equal exactly when values are instance equal", "[evaluator]") {
  const Specimen specimen("ENTITY e; n : OPTIONAL NUMBER; tags : SET OF STRING; END_ENTITY;",
                          "#1=E(1,('a','b'));#2=E(1.,('b','a'));#3=E(1,('ab'));#4=E($,());");
  const rules::Context context(specimen.population());
  rules::Evaluator evaluator(context);
  const auto key = [&](part21::Index index) {
    return evaluator.key(context.schema().entities()[0]->attributes, index).value.bytes;
  };
  CHECK(key(0).has_value());
  CHECK(key(0) == key(1));
  CHECK(key(0) != key(2));
  CHECK_FALSE(key(3).has_value());
}

}  // namespace
}  // namespace stepdb::testing
