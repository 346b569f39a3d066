#include "express/compiler.hpp"

#include "base/text.hpp"
#include "express/inline_schema.hpp"
#include "express/sources.hpp"
#include "express/syntax.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

namespace stepdb::express {
namespace {

using testing::inline_schema;
using testing::names_in;
using Names = std::vector<std::string>;

std::shared_ptr<const Schema> compile_cleanly(std::vector<Source> sources) {
  const Compilation compilation = compile(std::move(sources));
  for (const Diagnostic& each : compilation.diagnostics) FAIL(stepdb::to_string(each));
  return compilation.schema;
}

/// The text of an expression, with brackets around each operation.
std::string bracketed(const Expression& node) {
  if (node.kind == ExpressionKind::unary) return "(~" + bracketed(node.operand(0)) + ')';
  if (node.kind != ExpressionKind::operation) return std::string(node.source);
  return '(' + bracketed(node.operand(0)) + ' ' + bracketed(node.operand(1)) + ')';
}

TEST_CASE("operators bind as the grammar says", "[express]") {
  const auto schema = compile_cleanly(inline_schema(""));
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"1 + 2 * 3", "(1 (2 3))"},          {"1 - 2 - 3", "((1 2) 3)"},
      {"1 OR 2 AND 3", "(1 (2 3))"},       {"1 = 2 XOR 3", "(1 (2 3))"},
      {"NOT 1 IN 2", "((~1) 2)"},          {"-1 ** 2 * 3", "(((~1) 2) 3)"},
      {"1 DIV 2 MOD 3", "((1 2) 3)"},      {"1 :<>: 2 || 3", "(1 (2 3))"},
      {"1 * 2 ** 3 + 4", "((1 (2 3)) 4)"},
  };
  for (const auto& [text, expected] : cases) {
    CHECK(bracketed(*compile_expression(*schema, text).formula.expression) == expected);
  }
}

TEST_CASE("string literals are decoded, and joined where they are added", "[express]") {
  const auto schema = compile_cleanly(inline_schema(""));
  const auto literal = compile_expression(*schema, R"('it''s (* -- ' + "000000E9" + '')");
  CHECK(literal.formula.expression->kind == ExpressionKind::string);
  CHECK(literal.formula.expression->text == "it's (* -- é");
}

TEST_CASE("a rule is shown on one line, without remarks and stray spaces", "[express]") {
  CHECK(one_line("f( a.\n  b , (* c *) [ 'x  y' ] ) -- d\n> 1") == "f(a.b, ['x  y']) > 1");
}

TEST_CASE("attributes are inherited once, redeclared and renamed", "[express]") {
  const auto schema = compile_cleanly(inline_schema(R"(
    ENTITY top; size : NUMBER; END_ENTITY;
    ENTITY left SUBTYPE OF (top); name : STRING; END_ENTITY;
    ENTITY right SUBTYPE OF (top); name : INTEGER; SELF\top.size RENAMED count : INTEGER;
    END_ENTITY;
    ENTITY bottom SUBTYPE OF (left, right);
    DERIVE SELF\right.name : INTEGER := count;
    END_ENTITY;
    ENTITY user; used : top; INVERSE others : BAG [0:2] OF heir FOR user.used; END_ENTITY;
    ENTITY heir SUBTYPE OF (user); END_ENTITY;)"));
  const Entity& bottom = *schema->find_entity("BOTTOM");
  CHECK(names_in(bottom.lineage) == Names{"top", "left", "right", "bottom"});
  CHECK(bottom.find_attribute("count")->original->name == "size");
  CHECK(bottom.attributes.at(0)->original->owner->name == "right");
  const Attribute& others = *schema->find_entity("user")->find_attribute("others");
  CHECK(others.inverse_entity->name == "heir");
  CHECK(others.inverse_of->owner->name == "user");
  CHECK(others.type->upper.constant == 2);
}

TEST_CASE("extensions join their base, but not each other", "[express]") {
  const auto schema = compile_cleanly(inline_schema(R"(
    ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY;
    TYPE base = EXTENSIBLE GENERIC_ENTITY SELECT (a); END_TYPE;
    TYPE with_b = SELECT BASED_ON base WITH (b); END_TYPE;
    TYPE with_c = SELECT BASED_ON base WITH (c); END_TYPE;
    TYPE outer = SELECT (base, colour); END_TYPE;
    TYPE colour = EXTENSIBLE ENUMERATION; END_TYPE;
    TYPE warm = ENUMERATION BASED_ON colour WITH (red); END_TYPE;)"));
  CHECK(names_in(schema->find_type("with_b")->selected_entities) == Names{"a", "b"});
  const DefinedType& outer = *schema->find_type("outer");
  CHECK(names_in(outer.selected_entities) == Names{"a", "b", "c"});
  CHECK(names_in(outer.selected_types) == Names{"colour"});
  CHECK(outer.is_open);
  CHECK(schema->find_type("colour")->items == Names{"red"});
  CHECK(names_in(schema->find_entity("c")->selects) == Names{"base", "with_c", "outer"});
}

TEST_CASE("a SUBTYPE_CONSTRAINT adds to its entity", "[express]") {
  const auto schema = compile_cleanly(inline_schema(R"(
    ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;
    SUBTYPE_CONSTRAINT split FOR a; ABSTRACT SUPERTYPE; TOTAL_OVER (b, c); b ANDOR b AND c;
    END_SUBTYPE_CONSTRAINT;)"));
  const Entity& entity = *schema->find_entity("a");
  CHECK(entity.is_abstract);
  CHECK(names_in(entity.constraints.at(0).total_over) == Names{"b", "c"});
  const SupertypeExpression expression =
      entity.constraints.at(0).expression.value_or(SupertypeExpression{});
  CHECK(expression.kind == SupertypeExpression::Kind::and_or);
  CHECK(expression.operands.at(1).kind == SupertypeExpression::Kind::and_);
}

TEST_CASE("every statement compiles, in nested and generic algorithms", "[express]") {
  const auto sources = inline_schema(R"(
    CONSTANT origin : point := point(0.0); END_CONSTANT;
    TYPE side = ENUMERATION OF (left, right); END_TYPE;
    ENTITY point; x : REAL(6); WHERE x <> origin.x; END_ENTITY;
    FUNCTION first(items : AGGREGATE : a OF GENERIC : t; s : side) : GENERIC : t;
      PROCEDURE drop(VAR list_ : LIST OF GENERIC); REMOVE(list_, limit); END_PROCEDURE;
      CONSTANT limit : INTEGER := 3; END_CONSTANT;
      LOCAL copy : LIST [0:limit] OF GENERIC : t := [items[1] : 2]; bits : BINARY := %01; END_LOCAL;
      REPEAT i := 1 TO limit BY 2 WHILE i < 9 UNTIL FALSE;
        CASE s OF left, side.right : SKIP; OTHERWISE : BEGIN ; ESCAPE; END; END_CASE;
      END_REPEAT;
      ALIAS c FOR copy; IF bits[1:2] = %01 THEN drop(c); ELSE c[1] := ?; END_IF; END_ALIAS;
      RETURN (copy[1]);
    END_FUNCTION;
    RULE few FOR (point); WHERE SIZEOF(QUERY(p <* point | {0 < p.x <= PI})) = 0; END_RULE;)");
  const auto schema = compile_cleanly(sources);
  CHECK(names_in(schema->algorithms()) == Names{"first", "drop", "few"});
  CHECK(schema->algorithms()[0]->frame_size == 7);
  CHECK(schema->algorithms()[1]->body[0]->value->operand(1).kind == ExpressionKind::outer_variable);
  CHECK(schema->global_rules().at(0)->where_rules.at(0).label == "wr1");

  const auto declarations = compile_or_throw(sources, {Depth::declarations});
  CHECK(declarations->algorithms().empty());
  CHECK(names_in(declarations->find_entity("point")->attributes) == Names{"x"});
}

TEST_CASE("interfaces are followed across files, with renames and in circles", "[express]") {
  const testing::Scratch folder;
  const std::string main = folder.write("main.exp", R"(
    SCHEMA main '{ iso standard 10303 version (2) }';
    USE FROM middle (dot AS spot); REFERENCE FROM base (twice);
    ENTITY mark; at : spot; WHERE twice(at.x) > 0; END_ENTITY; END_SCHEMA;)");
  folder.write("MIDDLE.EXP", "SCHEMA middle; USE FROM base (point AS dot); END_SCHEMA;");
  folder.write("third.exp", R"(
    SCHEMA base; REFERENCE FROM main;
    ENTITY point; x : REAL; INVERSE marks : SET OF mark FOR at; END_ENTITY;
    FUNCTION twice(x : REAL) : REAL; RETURN (2 * x); END_FUNCTION; END_SCHEMA;)");
  folder.write("unrelated.exp", "SCHEMA unrelated; END_SCHEMA;");

  const auto schema = compile_cleanly(gather_file(main));
  CHECK(names_in(schema->scopes()) == Names{"main", "middle", "base"});
  CHECK(schema->scopes()[0]->version == "{ iso standard 10303 version (2) }");
  CHECK(schema->find_entity("spot")->qualified_names ==
        Names{"BASE.POINT", "MAIN.SPOT", "MIDDLE.DOT", "BASE.SPOT"});
  CHECK(gather_groups(folder.path()).size() == 2);
}

TEST_CASE("a file may have any encoding, line end and letter case", "[express]") {
  const auto utf16 = [](const std::string& latin1, bool is_big_endian) {
    std::string bytes = is_big_endian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char byte : latin1) {
      bytes += is_big_endian ? std::string{'\0', byte} : std::string{byte, '\0'};
    }
    return bytes;
  };
  const auto file = [](const std::string& line_end, const std::string& space,
                       const std::string& word) {
    return join({"schema" + space + "S; -- (* no remark", "(* a (* nested *) remark *)",
                 "Type T = String; Where self <> '" + word + "'; End_Type;", "END_SCHEMA;"},
                line_end);
  };
  const std::string latin1 = file("\r\n", "\xA0", "pi\xE8\x63\x65 d\xE9\x66\x65\x63tueuse");
  const std::string word = "pièce défectueuse";
  for (const std::string& bytes :
       {file("\n", " ", word), file("\r", "\t", word), file("\r\n", "\u00A0", word) + "\x1A",
        "\uFEFF" + file("\n", " ", word), latin1, utf16(latin1, false), utf16(latin1, true)}) {
    INFO(printable(bytes));
    CHECK(headings_in(bytes).at(0).name == "s");
    const auto schema = compile_cleanly({{"s.exp", bytes}});
    const WhereRule& rule = schema->find_type("t")->where_rules.at(0);
    CHECK(rule.condition.expression->operand(1).text == word);
    CHECK(schema->locate(rule.source).line == 3);
  }
}

TEST_CASE("every published schema compiles, at both depths", "[express][shared]") {
  if (testing::skipped_without_shared()) return;
  std::map<std::string, std::size_t> entity_counts;
  std::size_t file_count = 0;
  for (const std::vector<Source>& sources : gather_groups(testing::shared_path("schemas"))) {
    INFO(sources.front().name);
    const auto whole = compile_or_throw(sources, {.refuses_malformed_rules = true});
    const auto declarations = compile_or_throw(sources, {Depth::declarations});
    CHECK((names_in(whole->attributes()) == names_in(declarations->attributes())));
    entity_counts[whole->name()] = whole->entities().size();
    file_count += sources.size();
  }
  CHECK(file_count == 56);
  CHECK(entity_counts["automotive_design"] == 915);
  CHECK(entity_counts["config_control_design"] == 254);
}

}  // namespace
}  // namespace stepdb::express
