#include <random>

#include "base/text.hpp"
#include "express/inline_schema.hpp"
#include "express/syntax.hpp"
#include "support/catch.hpp"

namespace stepdb::express {
namespace {

using testing::inline_schema;

/// "error:code warning:code"
std::string codes_of(const Compilation& compilation) {
  std::vector<std::string> codes;
  codes.reserve(compilation.diagnostics.size());
  for (const Diagnostic& each : compilation.diagnostics) {
    codes.push_back((each.severity == Severity::error ? "error:" : "warning:") + each.code);
  }
  return join(codes, " ");
}

std::string repeated(const std::string& text, int count) {
  std::string result;
  for (int i = 0; i < count; ++i) result += text;
  return result;
}

struct FlawCase {
  std::string declarations;
  std::string code;
};

std::string in_function(const std::string& statements) {
  return "FUNCTION f(x : INTEGER) : INTEGER; " + statements + " END_FUNCTION;";
}

std::string in_rule(const std::string& condition) {
  return "ENTITY e; a : INTEGER; WHERE wr1 : " + condition + "; END_ENTITY;";
}

TEST_CASE("a flaw in a declaration is an error", "[express]") {
  const std::string e = "ENTITY e; a : INTEGER; END_ENTITY; ";
  const std::vector<FlawCase> cases = {
      {"ENTITY e; a INTEGER; END_ENTITY;", "express-syntax"},
      {"ENTITY e; a : INTEGER; END_TYPE;", "express-syntax"},
      {"TYPE t = ENUMERATION OF (); END_TYPE;", "express-syntax"},
      {"(* (* *) never closed", "express-syntax"},
      {"FUNCTION f : INTEGER; RETURN (1);", "express-syntax"},
      {"ENTITY e; a : nothing; END_ENTITY;", "undefined-name"},
      {"ENTITY e SUBTYPE OF (nothing); END_ENTITY;", "undefined-name"},
      {"ENTITY e SUPERTYPE OF (ONEOF (nothing)); END_ENTITY;", "undefined-name"},
      {"TYPE t = SELECT (nothing); END_TYPE;", "undefined-name"},
      {e + "ENTITY f; INVERSE i : e FOR nothing; END_ENTITY;", "undefined-name"},
      {e + "ENTITY f SUBTYPE OF (e); SELF\\e.b : INTEGER; END_ENTITY;", "undefined-name"},
      {e + "TYPE E = REAL; END_TYPE;", "duplicate-name"},
      {"ENTITY e; a, A : REAL; END_ENTITY;", "duplicate-name"},
      {"TYPE t = ENUMERATION OF (x, x); END_TYPE;", "duplicate-name"},
      {e + "ENTITY f SUBTYPE OF (e, e); END_ENTITY;", "duplicate-name"},
      {"TYPE t = REAL; END_TYPE; ENTITY e SUBTYPE OF (t); END_ENTITY;", "wrong-kind-of-name"},
      {e + "ENTITY f; SELF\\e.a : INTEGER; END_ENTITY;", "wrong-kind-of-name"},
      {e + "TYPE s = SELECT (e); END_TYPE; TYPE t = SELECT BASED_ON s; END_TYPE;",
       "wrong-kind-of-name"},
      {e + "ENTITY f SUBTYPE OF (e); INVERSE SELF\\e.a : e FOR a; END_ENTITY;",
       "bad-redeclaration"},
      {"ENTITY a SUBTYPE OF (b); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;",
       "cyclic-definition"},
      {"TYPE a = b; END_TYPE; TYPE b = LIST OF a; END_TYPE;", "cyclic-definition"},
      {"TYPE a = SELECT (a); END_TYPE;", "cyclic-definition"},
      {"USE FROM elsewhere;", "missing-schema"},
  };
  for (const FlawCase& each : cases) {
    INFO(each.declarations);
    const Compilation compilation = compile(inline_schema(each.declarations));
    CHECK(codes_of(compilation) == "error:" + each.code);
    CHECK(compilation.schema == nullptr);
  }
}

TEST_CASE("a flaw in a rule or an algorithm is a warning", "[express]") {
  const std::vector<FlawCase> cases = {
      {in_rule("nothing > 0"), "undefined-name"},
      {in_rule("SELF.nothing > 0"), "undefined-name"},
      {in_rule("SELF\\nothing.a > 0"), "undefined-name"},
      {in_rule("nothing(a)"), "undefined-name"},
      {in_rule("SIZEOF(e) > 0"), "wrong-kind-of-name"},
      {in_rule("ABS(a, a) > 0"), "argument-count"},
      {in_rule("e(1, 2) = SELF"), "argument-count"},
      {in_rule("#1 = SELF"), "misplaced"},
      {in_rule("a > "), "express-syntax"},
      {in_rule("1 < a < 3"), "express-syntax"},
      {in_rule("a < 99999999999999999999"), "express-syntax"},
      {in_rule("a > 0; wr1 : a < 9"), "duplicate-name"},
      {"ENTITY e; UNIQUE nothing; END_ENTITY;", "undefined-name"},
      {"ENTITY e; DERIVE d : REAL := nothing; END_ENTITY;", "undefined-name"},
      {"RULE r FOR (nothing); WHERE TRUE; END_RULE;", "undefined-name"},
      {in_function("LOCAL y : nothing; END_LOCAL; RETURN (x);"), "undefined-name"},
      {in_function("RETURN (f(x, x));"), "argument-count"},
      {in_function("RETURN (SELF);"), "misplaced"},
      {in_function("ESCAPE;"), "misplaced"},
      {in_function("RETURN;"), "misplaced"},
      {in_function("IF x THEN RETURN (1);"), "express-syntax"},
  };
  for (const FlawCase& each : cases) {
    INFO(each.declarations);
    const Compilation compilation =
        compile(inline_schema(each.declarations + " ENTITY after; END_ENTITY;"));
    CHECK(codes_of(compilation) == "warning:" + each.code);
    REQUIRE(compilation.schema != nullptr);
    CHECK(compilation.schema->find_entity("after") != nullptr);
  }
}

TEST_CASE("a malformed rule spoils only itself, unless that is refused", "[express]") {
  const auto sources = inline_schema(in_rule("a > ; wr2 : a < 9"));
  const auto schema = compile_or_throw(sources);
  const std::vector<WhereRule>& rules = schema->find_entity("e")->where_rules;
  REQUIRE(rules.size() == 2);
  CHECK(rules[0].condition.expression->kind == ExpressionKind::invalid);
  CHECK(rules[1].condition.expression->kind == ExpressionKind::operation);
  CHECK(codes_of(compile(sources, {.refuses_malformed_rules = true})) == "error:express-syntax");
}

TEST_CASE("one run gives every error, each with its file, line and column", "[express]") {
  const Compilation compilation = compile(inline_schema(
      "ENTITY point;\n  a REAL;\n  (* é *) b : pont;\nEND_ENTITY;\nTYPE t = ; END_TYPE;"));
  std::vector<std::string> lines;
  lines.reserve(compilation.diagnostics.size());
  for (const Diagnostic& each : compilation.diagnostics) lines.push_back(stepdb::to_string(each));
  CHECK(join(lines, "\n") ==
        "s.exp:3:5: error: expected ':', found REAL [express-syntax]\n"
        "s.exp:4:15: error: 'pont' is not declared as a type or an entity; did you mean 'point'? "
        "[undefined-name]\n"
        "s.exp:6:10: error: expected a type, found ';' [express-syntax]");
}

TEST_CASE("no depth of nesting overflows the stack", "[express]") {
  constexpr int depth = 20000;
  std::string supertypes = "ENTITY e0; END_ENTITY;";
  std::string types = "TYPE t0 = REAL; END_TYPE;";
  for (int i = 1; i < 2 * max_nesting; ++i) {
    const std::string number = std::to_string(i);
    const std::string before = std::to_string(i - 1);
    supertypes.append("ENTITY e" + number).append(" SUBTYPE OF (e" + before + "); END_ENTITY;");
    types.append("TYPE t" + number).append(" = t" + before + "; END_TYPE;");
  }
  for (const std::string& declarations : {
           in_rule(repeated("(", depth) + "a" + repeated(")", depth)),
           in_rule(repeated("NOT ", depth) + "TRUE"),
           in_rule(repeated("[", depth) + repeated("]", depth)),
           in_rule("a" + repeated(" + a", depth)),
           in_rule("a" + repeated("[1]", depth)),
           in_function(repeated("BEGIN ", depth) + repeated("END; ", depth)),
           repeated("PROCEDURE p; ", depth) + repeated("END_PROCEDURE; ", depth),
           "TYPE t = " + repeated("LIST OF ", depth) + "REAL; END_TYPE;",
           "ENTITY e SUPERTYPE OF " + repeated("(ONEOF ", depth) + "; END_ENTITY;",
           supertypes,
           types,
       }) {
    INFO(declarations.substr(0, 60));
    const Compilation compilation = compile(inline_schema(declarations));
    REQUIRE_FALSE(compilation.diagnostics.empty());
    CHECK(compilation.diagnostics.front().code == "express-too-deep");
  }
}

TEST_CASE("a damaged schema gives a schema or an error that has a place", "[express]") {
  const std::string sound =
      "SCHEMA s ; CONSTANT k : INTEGER := 2 ; END_CONSTANT ; "
      "TYPE t = LIST [ 1 : k ] OF c ; WHERE SIZEOF ( SELF ) > 0 ; END_TYPE ; "
      "TYPE c = EXTENSIBLE SELECT ( e , t ) ; END_TYPE ; "
      "ENTITY e SUPERTYPE OF ( ONEOF ( g ) ) ; a : OPTIONAL c ; DERIVE d : INTEGER := f ( k ) ; "
      "INVERSE i : SET OF e FOR a ; UNIQUE a ; WHERE w : { 1 < d <= 3 } ; END_ENTITY ; "
      "ENTITY g SUBTYPE OF ( e ) ; SELF \\ e . a RENAMED b : e ; END_ENTITY ; "
      "FUNCTION f ( x : INTEGER ) : INTEGER ; FUNCTION h : t ; RETURN ( [ ] ) ; END_FUNCTION ; "
      "LOCAL y : t := h ; END_LOCAL ; REPEAT j := 1 TO x ; y [ j ] := ? ; END_REPEAT ; "
      "RETURN ( x ) ; END_FUNCTION ; "
      "RULE r FOR ( e ) ; WHERE QUERY ( q <* e | q . d = 1 ) = [ ] ; END_RULE ; END_SCHEMA ;";
  REQUIRE(codes_of(compile({{"s.exp", sound}})).empty());
  const std::vector<std::string_view> words = split(sound, ' ');
  std::mt19937 random(10303);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<std::string> damaged(words.begin(), words.end());
    for (int change = 0; change <= trial % 3; ++change) {
      damaged[random() % words.size()] = random() % 3 == 0 ? "" : words[random() % words.size()];
    }
    const std::string text = join(damaged, " ");
    INFO(text);
    const Compilation compilation =
        compile({{"s.exp", text}}, {trial % 4 == 0 ? Depth::declarations : Depth::everything});
    REQUIRE((compilation.schema || compilation.diagnostics.at(0).location.line == 1));
  }
}

}  // namespace
}  // namespace stepdb::express
