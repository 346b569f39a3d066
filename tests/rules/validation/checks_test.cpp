#include "express/inline_schema.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/process.hpp"
#include "support/validating.hpp"

namespace stepdb::rules {
namespace {

using testing::summary_of;

struct RecordsCase {
  std::string records;
  std::string findings;
};

Report check_records(const std::string& declarations, const std::string& records,
                     const ValidationOptions& options = {}, bool is_core = false) {
  return testing::validate_text(
      express::compile_or_throw(testing::inline_schema(declarations), {.is_partial = is_core}),
      testing::step_file(records, "S"), options);
}

/// Each case must have just its findings, with and without the evaluator's shortcuts.
void expect_findings(const std::string& declarations, const std::vector<RecordsCase>& cases,
                     bool is_core = false) {
  for (const RecordsCase& each : cases) {
    INFO(each.records);
    for (const bool is_literal : {false, true}) {
      const Report report = check_records(
          declarations, each.records, {.lists_unknown = true, .is_literal = is_literal}, is_core);
      CHECK(summary_of(report) == each.findings);
    }
  }
}

TEST_CASE("a reference must lead to an instance of its attribute's type", "[validation]") {
  expect_findings(R"(
    ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c; END_ENTITY;
    TYPE inner = SELECT (a); END_TYPE; TYPE outer = SELECT (inner, many); END_TYPE;
    TYPE many = LIST OF b; END_TYPE;
    ENTITY one; x : a; END_ENTITY;
    ENTITY narrow SUBTYPE OF (one); SELF\one.x : b; END_ENTITY;
    ENTITY choice; x : LIST OF LIST OF outer; END_ENTITY;)",
                  {
                      {"#1=B();#9=ONE(#1);", ""},
                      {"#1=C();#9=ONE(#1);", "one.x#9"},
                      {"#9=ONE(#1);", "one.x#9"},
                      {"#1=A();#9=NARROW(#1);", "narrow.x#9"},
                      {"#1=C();#9=NARROW(#1);", "one.x#9"},
                      {"#1=B();#9=CHOICE(((#1,MANY((#1)))));", ""},
                      {"#1=C();#9=CHOICE(((#1),(#1)));", "choice.x#9"},
                      {"#1=A();#9=CHOICE(((MANY((#1)))));", "choice.x#9"},
                      {"#1=TYPO();#9=ONE(#1);", "typo#1 one.x#9?"},
                  });
}

TEST_CASE("a derived value is held to its type", "[validation]") {
  expect_findings(
      R"(
    TYPE pos = REAL; WHERE wr1: SELF > 0; END_TYPE; TYPE small = pos; WHERE wr1: SELF < 9; END_TYPE;
    TYPE word = STRING(2); END_TYPE; TYPE either = SELECT (pos, word, b); END_TYPE;
    ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
    FUNCTION pair(x : b) : LIST [3:3] OF b; RETURN ([x, x]); END_FUNCTION;
    ENTITY chain; x : OPTIONAL REAL; DERIVE d : small := 1 / x; END_ENTITY;
    ENTITY many; n : INTEGER; x : LIST OF REAL; DERIVE d : LIST [1:n] OF UNIQUE pos := x; END_ENTITY;
    ENTITY text; x : STRING; DERIVE d : word := x + x; END_ENTITY;
    ENTITY whole; x : INTEGER; DERIVE d : INTEGER := x / 2; END_ENTITY;
    ENTITY link; x : a; DERIVE d : b := x; END_ENTITY;
    ENTITY choice; x : REAL; DERIVE d : either := x; END_ENTITY;
    ENTITY copy; x : pos; DERIVE d : pos := x; END_ENTITY;
    ENTITY short; x : b; DERIVE d : LIST [3:3] OF b := pair(x); END_ENTITY;
    ENTITY stated; x : pos; END_ENTITY;
    ENTITY fixed_x SUBTYPE OF (stated); DERIVE SELF\stated.x : pos := -1; END_ENTITY;)",
      {
          {"#1=CHAIN(1.);#2=CHAIN($);", ""},
          {"#1=CHAIN(-1.);#2=CHAIN(0.1);", "pos.wr1#1 small.wr1#2"},
          {"#1=CHAIN(0.);", "chain.d#1!"},
          {"#1=MANY(2,(1.,2.));#2=MANY(1,(1.,2.));#3=MANY(2,(1.,1.));", "many.d#2 many.d#3"},
          {"#1=MANY(2,(-1.,-2.));", "pos.wr1#1"},
          {"#1=TEXT('\\X\\E9');#2=TEXT('ab');", "text.d#2"},
          {"#1=WHOLE(4);#2=WHOLE(3);", "whole.d#2"},
          {"#1=A();#2=B();#3=LINK(#1);#4=LINK(#2);", "link.d#3"},
          {"#1=CHOICE(1.);#2=CHOICE(-1.);", "pos.wr1#2"},
          {"#1=COPY(-1.);", "pos.wr1#1"},
          {"#1=B();#2=SHORT(#1);", "short.d#2"},
          {"#1=FIXED_X(*);", "pos.wr1#1"},
      });
}

TEST_CASE("a select's values differ by their types, in SET, UNIQUE and :=: alike", "[validation]") {
  expect_findings(R"(
    TYPE a = REAL; END_TYPE; TYPE b = REAL; END_TYPE; TYPE c = STRING; END_TYPE;
    TYPE d = STRING; END_TYPE; TYPE any = SELECT (a, b, c, d); END_TYPE;
    ENTITY s; v : SET OF any;
    WHERE same: v[1] :<>: v[2]; member: NOT (v[1] IN [v[2]]); minus: SIZEOF(v - v[1]) = 1;
    END_ENTITY;
    ENTITY u; v : any; UNIQUE ur1: v; END_ENTITY;
    ENTITY plain; x : a; y : b; v, w : any; WHERE wr1: (x :=: y) AND (v :=: y) AND (v = w); END_ENTITY;)",
                  {
                      {"#1=S((A(1.),B(1.)));#2=S((C('x'),D('x')));#3=U(A(1.));#4=U(B(1.));", ""},
                      {"#1=S((A(1.),A(1.)));", "s.v#1 s.same#1 s.member#1 s.minus#1"},
                      {"#3=U(A(1.));#4=U(A(1.));", "u.ur1#3 u.ur1#4"},
                      {"#1=PLAIN(1.,1.,A(1.),B(1.));", ""},
                  });
}

TEST_CASE("one bad value in a select gives one finding", "[validation]") {
  expect_findings(
      R"(
    TYPE n = INTEGER; END_TYPE; TYPE t = STRING(1); END_TYPE; TYPE other = STRING(1); END_TYPE;
    TYPE v = SELECT (n, t); END_TYPE;
    ENTITY e; x : v; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.x : n; END_ENTITY;)",
      {{"#1=E(#1);", "e.x#1"}, {"#1=E(OTHER('ab'));", "e.x#1"}, {"#1=F(T('a'));", "e.x#1"}});
}

TEST_CASE("bounds, widths and uniqueness are checked at every level", "[validation]") {
  expect_findings(R"(
    ENTITY p; END_ENTITY;
    ENTITY rows; x : LIST [1:2] OF ARRAY [-1:0] OF OPTIONAL UNIQUE INTEGER; END_ENTITY;
    ENTITY sized; n : INTEGER; x : LIST [n:n + 1] OF INTEGER; END_ENTITY;
    ENTITY flawed; x : LIST [0:nothing] OF INTEGER; END_ENTITY;
    ENTITY texts; a : STRING(2); b : STRING(2) FIXED; c : BINARY(3) FIXED; END_ENTITY;
    ENTITY groups; s : SET OF p; b : BAG OF p; END_ENTITY;
    ENTITY nested; s : SET OF SET OF NUMBER; l : SET OF LIST OF NUMBER; END_ENTITY;)",
                  {
                      {"#9=ROWS(((1,2),($,$)));", ""},
                      {"#9=ROWS(());", "rows.x#9"},
                      {"#9=ROWS(((1,2),(1,2),(1,2)));", "rows.x#9"},
                      {"#9=ROWS(((1)));", "rows.x#9"},
                      {"#9=ROWS(((1,1)));", "rows.x#9"},
                      {"#9=SIZED(1,(1,2));", ""},
                      {"#9=SIZED(3,(1,2));", "sized.x#9"},
                      {"#9=FLAWED(());", "flawed.x#9!"},
                      {R"(#9=TEXTS('\X\E9\X\E9','ab',"17");)", ""},
                      {R"(#9=TEXTS('abc','a',"07");)", "texts.a#9 texts.b#9 texts.c#9"},
                      {"#1=P();#2=P();#9=GROUPS((#1,#2),(#1,#1));", ""},
                      {"#1=P();#2=P();#9=GROUPS((#1,#2,#1),());", "groups.s#9"},
                      {"#9=NESTED(((1,2),(2.,1)),((1,2),(2,1)));", "nested.s#9"},
                  });
}

TEST_CASE("a NUMBER that is redeclared as INTEGER may be written as a real", "[validation]") {
  expect_findings(R"(
    ENTITY literal; x : NUMBER; END_ENTITY;
    ENTITY whole SUBTYPE OF (literal); SELF\literal.x : INTEGER; END_ENTITY;)",
                  {{"#1=WHOLE(3);#2=WHOLE(3.);#3=WHOLE(3.5);", "literal.x#3"}});
}

TEST_CASE("a defined type's rules apply wherever the type is used", "[validation]") {
  expect_findings(R"(
    TYPE size = REAL; WHERE wr1 : SELF >= 0; END_TYPE;
    TYPE small = size; WHERE wr1 : SELF < 9; END_TYPE;
    TYPE sizes = LIST OF size; WHERE wr1 : SIZEOF(SELF) <> 1; END_TYPE;
    TYPE angle = REAL; END_TYPE;
    TYPE any = SELECT (small, sizes, angle); END_TYPE;
    ENTITY plain; x : OPTIONAL small; END_ENTITY;
    ENTITY chosen; x : any; END_ENTITY;
    ENTITY narrow SUBTYPE OF (chosen); SELF\chosen.x : small; END_ENTITY;)",
                  {
                      {"#9=PLAIN(1.);#10=PLAIN($);", ""},
                      {"#9=PLAIN(-1.);#10=PLAIN(9.);", "size.wr1#9 small.wr1#10"},
                      {"#9=PLAIN('x');", "plain.x#9"},
                      {"#9=CHOSEN(SMALL(-1.));", "size.wr1#9"},
                      {"#9=CHOSEN(SIZES((1.)));", "sizes.wr1#9"},
                      {"#9=CHOSEN(SIZES((-1.,1.,-2.)));", "size.wr1#9"},
                      {"#9=NARROW(SMALL(1.));", ""},
                      {"#9=NARROW(SMALL(9.));", "small.wr1#9"},
                      {"#9=NARROW(ANGLE(1.));", "narrow.x#9"},
                  });
}

TEST_CASE("a nested select's rules count only if no other member holds the value", "[validation]") {
  expect_findings(R"(
    ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY;
    TYPE all = SELECT (a, b, c); END_TYPE;
    TYPE only_a = all; WHERE wr1 : 'S.A' IN TYPEOF(SELF); END_TYPE;
    TYPE outer = SELECT (only_a, b); END_TYPE;
    ENTITY direct; x : only_a; END_ENTITY; ENTITY nesting; x : outer; END_ENTITY;)",
                  {
                      {"#1=A();#8=DIRECT(#1);#9=NESTING(#1);", ""},
                      {"#1=B();#8=DIRECT(#1);#9=NESTING(#1);", "only_a.wr1#8"},
                      {"#1=C();#9=NESTING(#1);", "only_a.wr1#9"},
                  });
}

TEST_CASE("an instance's entities must be a combination that the schema allows", "[validation]") {
  const auto family = [](const std::string& heading, const std::string& more = "") {
    return "ENTITY t " + heading + "; END_ENTITY; ENTITY z; END_ENTITY;" + more +
           "ENTITY a SUBTYPE OF (t); END_ENTITY; ENTITY b SUBTYPE OF (t); END_ENTITY;"
           "ENTITY c SUBTYPE OF (t); END_ENTITY;";
  };
  const std::string ab = "#1=(A()B()T());";
  const std::string ac = "#1=(A()C()T());";
  const std::string abc = "#1=(A()B()C()T());";
  expect_findings(family(""), {{abc, ""}, {"#1=(A()T()Z());", "z.unrelated#1"}});
  expect_findings(family("ABSTRACT"), {{"#1=T();", "t.abstract#1"}, {"#1=A();", ""}});
  expect_findings(family("SUPERTYPE OF (ONEOF (a, b))"),
                  {{"#1=T();", ""}, {ac, ""}, {ab, "t.oneof#1"}});
  expect_findings(family("SUPERTYPE OF (ONEOF (a, b) AND c)"),
                  {{"#1=T();", ""}, {ac, ""}, {"#1=C();", "t.and#1"}, {abc, "t.oneof#1"}});
  expect_findings(family("SUPERTYPE OF (ONEOF (a, b, a AND c))"),
                  {{"#1=A();", ""}, {ac, ""}, {"#1=C();", "t.and#1"}, {ab, "t.oneof#1"}});
  expect_findings(family("SUPERTYPE OF (ONEOF (a, b) ANDOR ONEOF (a, c) ANDOR b)"),
                  {{"#1=A();#2=(B()C()T());", ""}, {ab, "t.oneof#1"}});
  expect_findings(family("SUPERTYPE OF (a ANDOR a AND b)"),
                  {{"#1=A();", ""}, {"#1=B();", "t.and#1"}});
  expect_findings(
      family("", "SUBTYPE_CONSTRAINT k FOR t; TOTAL_OVER (a, b); END_SUBTYPE_CONSTRAINT;"),
      {{ac, ""}, {"#1=C();#2=T();", "t.total_over#1 t.total_over#2"}});
}

TEST_CASE("an inverse attribute bounds the number of users", "[validation]") {
  expect_findings(
      R"(
    ENTITY item; END_ENTITY; ENTITY holder; items : LIST OF item; END_ENTITY;
    ENTITY box SUBTYPE OF (holder); END_ENTITY;
    ENTITY single SUBTYPE OF (item); INVERSE i : box FOR items; END_ENTITY;
    ENTITY in_set SUBTYPE OF (item); INVERSE i : SET [0:1] OF holder FOR items; END_ENTITY;
    ENTITY in_bag SUBTYPE OF (item); INVERSE i : BAG [2:2] OF holder FOR items; END_ENTITY;)",
      {
          {"#1=SINGLE();#2=BOX((#1));#3=HOLDER((#1));", ""},
          {"#1=SINGLE();#3=HOLDER((#1));", "single.i#1"},
          {"#1=SINGLE();#2=BOX((#1));#3=BOX((#1));", "single.i#1"},
          {"#1=IN_SET();#2=IN_BAG();#3=BOX((#1,#1,#2,#2));", ""},
          {"#1=IN_SET();#2=IN_BAG();#3=BOX((#1,#2));#4=BOX((#1));", "in_set.i#1 in_bag.i#2"},
      });
}

TEST_CASE("every instance of a clashing group breaks a UNIQUE rule", "[validation]") {
  expect_findings(
      R"(
    ENTITY owner; END_ENTITY;
    ENTITY part; id : OPTIONAL STRING; of_owner : owner; UNIQUE ur1 : id, of_owner; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY flawed; UNIQUE nothing; END_ENTITY;)",
      {
          {"#1=OWNER();#2=OWNER();#3=PART('a',#1);#4=PART('a',#2);#5=PART('A',#1);", ""},
          {"#1=OWNER();#3=PART('a',#1);#4=PART('b',#1);#5=BOLT('a',#1);#6=PART('a',#1);",
           "part.ur1#3 part.ur1#5 part.ur1#6"},
          {"#1=OWNER();#3=PART($,#1);#4=PART($,#1);", "part.ur1#3? part.ur1#4?"},
          {"#1=FLAWED();", "flawed.ur1#1!"},
      });
}

constexpr const char* weights = R"(
    ENTITY part; mass : OPTIONAL REAL; WHERE wr1 : mass > 0; wr2 : mass < 9; END_ENTITY;
    ENTITY endless; WHERE wr1 : forever(SELF); wr2 : FALSE; END_ENTITY;
    FUNCTION forever(x : endless) : BOOLEAN; REPEAT WHILE TRUE; ; END_REPEAT; END_FUNCTION;
    RULE not_five FOR (part); WHERE wr1 : SIZEOF(QUERY(p <* part | p.mass = 5)) = 0; END_RULE;)";

TEST_CASE("only FALSE is a violation, and UNKNOWN is counted apart", "[validation]") {
  const Report report = check_records(weights, "#1=PART($);#2=PART(1.);");
  CHECK(report.findings.empty());
  CHECK(report.is_valid());
  CHECK(report.unknown == 2);
  CHECK(report.evaluations == 5);
  CHECK(check_records(weights, "#1=PART($);", {.lists_unknown = true}).is_valid());
}

TEST_CASE("a finding has its line, its values, its offenders and its rule's text", "[validation]") {
  const Report report = check_records(weights, "#1=PART(5.);\n#2=PART(-1.5);\n#3=PART(5.);");
  REQUIRE(summary_of(report) == "part.wr1#2 not_five.wr1");
  CHECK(report.findings[0].line == 9);
  CHECK(testing::contains(report.findings[0].message, "mass = -1.5"));
  CHECK(testing::contains(report.findings[1].message, "2 offending instances: #1, #3"));
  CHECK(report.rule_texts.at("part.wr1") == "mass > 0");
}

TEST_CASE("a rule that never ends is not evaluated, and stops no other", "[validation]") {
  ValidationOptions options{.max_steps = 1000};
  CHECK(summary_of(check_records(weights, "#1=ENDLESS();", options)) ==
        "endless.wr1#1! endless.wr2#1");
  options.selection.skipped_rules = {"endless.wr2"};
  CHECK_FALSE(check_records(weights, "#1=ENDLESS();", options).is_valid());
}

TEST_CASE("rules and kinds can be picked and skipped", "[validation]") {
  const auto found = [](const Selection& selection) {
    return summary_of(
        check_records(weights, "#1=PART(5.);#2=PART(0.);#3=PART(9.);#4=PART();", {selection}));
  };
  CHECK(found({}) == "part.wr1#2 part.wr2#3 part#4 not_five.wr1");
  CHECK(found({.rules = {"PART.WR2", "not_five"}}) == "part.wr2#3 not_five.wr1");
  CHECK(found({.rules = {"*.wr1"}, .skipped_rules = {"n?t_*e"}}) == "part.wr1#2");
  CHECK(found({.kinds = {FindingKind::attribute}}) == "part#4");
  CHECK(found({.skipped_kinds = {FindingKind::where}}) == "part#4 not_five.wr1");
  CHECK_THROWS_WITH(found({.rules = {"prt"}}), "schema s has no rule 'prt'; did you mean 'part'?");
}

TEST_CASE("the findings and their order do not depend on the threads", "[validation]") {
  std::string records;
  for (int i = 1; i <= 13000; ++i) {
    records += '#' + std::to_string(i) + "=PART(" + std::to_string(i % 11) + ".);\n";
  }
  const Report alone = check_records(weights, records, {.threads = 1});
  CHECK(alone.findings.size() == 3545);
  CHECK((check_records(weights, records, {.threads = 5}).findings == alone.findings));
}

TEST_CASE("what the core lacks is no fault of a file", "[validation]") {
  const std::string core = R"(
    ENTITY item ABSTRACT SUPERTYPE OF (ONEOF (a, b)); END_ENTITY;
    ENTITY a SUBTYPE OF (item); INVERSE owner : holder FOR held; END_ENTITY;
    ENTITY b SUBTYPE OF (item); END_ENTITY;
    TYPE open = EXTENSIBLE SELECT (a); END_TYPE;
    ENTITY holder; held : item; END_ENTITY; ENTITY chooser; x : open; END_ENTITY;)";
  expect_findings(core,
                  {
                      {"#1=OTHER();#2=HOLDER(#1);", "holder.held#2?"},
                      {"#1=(ITEM()OTHER());", ""},
                      {"#1=A();#2=OTHER(#1);", "a.owner#1?"},
                      {"#1=B();#2=CHOOSER(#1);", "chooser.x#2?"},
                      {"#1=A();#2=HOLDER(#2);", "a.owner#1 holder.held#2"},
                      {"#1=(A()B()ITEM()OTHER());#2=HOLDER(#1);", "item.oneof#1"},
                  },
                  true);
  expect_findings(core, {{"#1=B();#2=CHOOSER(#1);", "chooser.x#2"}});

  const Report mostly_unknown = check_records(core, "#1=B();#2=OTHER();#3=OTHER();", {}, true);
  CHECK(mostly_unknown.findings.empty());
  CHECK_FALSE(mostly_unknown.is_valid());
  CHECK(describe_basis(mostly_unknown) ==
        "the built-in core, which does not know 2 of 3 instances");
  CHECK(check_records(core, "#1=B();#2=B();#3=OTHER();", {}, true).is_valid());
}

}  // namespace
}  // namespace stepdb::rules
