#include "support/catch.hpp"
#include "support/evaluating.hpp"

// The semantics of EXPRESS. Each case is evaluated with shortcuts and without.

namespace stepdb::testing {
namespace {

using ValueCases = std::vector<std::pair<std::string, std::string>>;

void check_values(const Specimen& specimen, const ValueCases& cases) {
  for (const auto& [expression, expected] : cases) {
    INFO(expression);
    CHECK(specimen.value(expression) == expected);
  }
}

const std::string unknown_json = "\"unknown\"";

TEST_CASE("logic has three values, and ? counts as UNKNOWN", "[evaluator]") {
  check_values(Specimen(""),
               {
                   {"[FALSE AND UNKNOWN, UNKNOWN AND FALSE, TRUE OR UNKNOWN, ? OR TRUE]",
                    "[false,false,true,true]"},
                   {"TRUE AND UNKNOWN", unknown_json},
                   {"FALSE OR ?", unknown_json},
                   {"TRUE XOR UNKNOWN", unknown_json},
                   {"[TRUE XOR TRUE, TRUE XOR FALSE]", "[false,true]"},
                   {"NOT ?", unknown_json},
                   {"[FALSE < UNKNOWN, UNKNOWN < TRUE, UNKNOWN = UNKNOWN]", "[true,true,true]"},
                   {"? = ?", unknown_json},
                   {"1 < ?", unknown_json},
                   {"[{1 <= 1 < 2}, {1 < 1 <= 2}]", "[true,false]"},
                   {"{3 < 2 < ?}", unknown_json},
                   {"TRUE OR FALSE AND FALSE", "true"},
                   {"FALSE AND (1 / 0 = 1)", "false"},
                   {"[EXISTS(?), EXISTS(UNKNOWN), NVL(?, 2), NVL(1, 2)]", "[false,true,2,1]"},
                   {"1 AND TRUE", "failed: a condition is an integer, not a logical"},
               });
}

TEST_CASE("groups are compared by their entity's own attributes", "[evaluator]") {
  const Specimen specimen(R"(
    ENTITY top; t : INTEGER; END_ENTITY; ENTITY a SUBTYPE OF (top); x : INTEGER; END_ENTITY;
    ENTITY b SUBTYPE OF (a); y : INTEGER; END_ENTITY;)",
                          "#1=A(1,5);#2=B(2,5,0);#3=B(2,6,0);#4=TOP(1);");
  check_values(specimen,
               {
                   {R"([#1\a = #2\a, #1\a <> #2\a, #2\a = #3\a, #2\b = #3\b, #1 = #2])",
                    "[true,false,false,true,false]"},
                   {R"(#1\a = #4\a)", unknown_json},
                   {R"(SIZEOF(QUERY(p <* a | SIZEOF(QUERY(q <* a | q\a = p\a)) = 2)))", "2"},
               });
}

TEST_CASE("a list is one element of a list of lists, on either side of +", "[evaluator]") {
  const Specimen specimen(R"(
    CONSTANT k : INTEGER := 2; END_CONSTANT;
    TYPE v = ARRAY [k:k+1] OF INTEGER; END_TYPE; TYPE any = SELECT (v); END_TYPE;
    ENTITY e; m : LIST OF LIST OF INTEGER; r, none : LIST OF INTEGER; s : any; END_ENTITY;)",
                          "#1=E(((1)),(2,3),(),V((7,8)));");
  check_values(specimen, {
                             {"#1.r + #1.m + #1.r", "[[2,3],[1],[2,3]]"},
                             {"#1.none + #1.m + #1.none", "[[],[1],[]]"},
                             {"[] + #1.m + #1.m + []", "[[1],[1]]"},
                             {"[LOINDEX(#1.s), #1.s[2]]", "[2,7]"},
                         });
}

TEST_CASE("arithmetic is exact or fails", "[evaluator]") {
  check_values(
      Specimen(""),
      {
          {"[1 + 2 * 3, 2 ** 10, 2 ** (-1), 6 / 3, 1 + 0.5, -(2 - 5)]", "[7,1024,0.5,2.0,1.5,3]"},
          {"[7 DIV 2, 7 MOD 2, (-7) DIV 2, (-7) MOD 2, 7 MOD (-2)]", "[3,1,-4,1,-1]"},
          {"[1 + ?, -?, ABS(?), SQRT(?)]", "[null,null,null,null]"},
          {"[1 = 1.0, 9007199254740993 > 9007199254740992.0]", "[true,true]"},
          {"[ABS(-2), SQRT(4), EXP(0), LOG(1), LOG2(8), LOG10(100)]", "[2,2.0,1.0,0.0,3.0,2.0]"},
          {"[SIN(0), COS(0), TAN(0), ASIN(0), ACOS(1)]", "[0.0,1.0,0.0,0.0,0.0]"},
          {"[ATAN(1, 1) = PI / 4, ATAN(-1, 0) = -PI / 2, LOG(CONST_E)]", "[true,true,1.0]"},
          {"[ODD(3), ODD(-3), ODD(0)]", "[true,true,false]"},
          {"1 / 0", "failed: division by zero"},
          {"1 MOD 0", "failed: division by zero"},
          {"9223372036854775807 + 1", "failed: an integer does not fit in 64 bits"},
          {"1.0E308 * 10", "failed: a result is no finite real number"},
          {"SQRT(-1)", "failed: a number is outside the domain of a built-in function"},
          {"1 + 'a'", "failed: + cannot take an integer and a string"},
      });
}

TEST_CASE("strings count characters, and binaries bits", "[evaluator]") {
  const Specimen specimen(
      "CONSTANT word : STRING := 'a' + \"000000E9\" + 'cd'; "
      "bits : BINARY := %0110; END_CONSTANT;");
  check_values(
      specimen,
      {
          {"[LENGTH(word), word[2], word[3:4], word[5], word[0]]", "[4,\"é\",\"cd\",null,null]"},
          {"['a' < 'b', 'a' = 'A', 'a' < 'ab']", "[true,false,true]"},
          {"[BLENGTH(bits), bits[2:3], bits + %1]", R"([4,"11","01101"])"},
          {"['A1' LIKE '^#', 'a1' LIKE '^#', 'a1' LIKE '@?', 'abc' LIKE 'a*', 'abc' LIKE 'a&']",
           "[true,false,true,true,true]"},
          {R"(['ab cd' LIKE '$ cd', 'a' LIKE '!#', '#' LIKE '\#', '1' LIKE '\#', 'ab' LIKE 'a%'])",
           "[true,true,true,false,false]"},
          {"['The quick red fox' LIKE '$$$$', 'The quick red fox' LIKE '$$$', 'Page 407' LIKE "
           "'$*']",
           "[true,false,true]"},
          {"? LIKE '*'", unknown_json},
          {"[VALUE('12'), VALUE('-1.5E1'), VALUE('x'), VALUE('')]", "[12,-15.0,null,null]"},
          {"[FORMAT(10, '+7I'), FORMAT(10, '+07I'), FORMAT(123.456789, '8.2F')]",
           R"(["    +10","+000010","  123.46"])"},
          {"[FORMAT(123.456789, '8.2E'), FORMAT(7123.456, '###,###.##')]",
           R"(["1.23E+02","  7,123.46"])"},
      });
}

TEST_CASE("each kind of aggregate has its own operators", "[evaluator]") {
  const Specimen specimen(R"(
    CONSTANT
      s12 : SET OF INTEGER := [1, 2, 2];
      b : BAG OF INTEGER := [1, 2, 2];
      l : LIST [1:5] OF INTEGER := [1, 2, 2];
      a : ARRAY [-1:1] OF OPTIONAL INTEGER := [7, ?, 9];
      rows : LIST OF LIST OF INTEGER := [[1], [2, 3]];
    END_CONSTANT;)");
  check_values(specimen,
               {
                   {"[s12, b, l]", "[[1,2],[1,2,2],[1,2,2]]"},
                   {"[s12 + 2, b + 1, l + [0], 0 + l]", "[[1,2],[1,2,2,1],[1,2,2,0],[0,1,2,2]]"},
                   {"[s12 + b, b + s12, s12 + ?]", "[[1,2],[1,2,2,1,2],null]"},
                   {"[s12 - 2, b - 2, b - [2, 2, 2], b * [2, 2, 2], b * s12]",
                    "[[1],[1,2],[1],[2,2],[1,2]]"},
                   {"[s12 <= b, b <= s12, b >= [2, 2], s12 >= []]", "[true,false,true,true]"},
                   {"[s12 = [2, 1], b = [2, 1, 2], b = [1, 1, 2], l = [2, 2, 1]]",
                    "[true,true,false,false]"},
                   {"[2 IN l, 3 IN l, 9 IN a, 1.0 IN s12]", "[true,false,true,true]"},
                   {"[8 IN a, ? IN l, 1 IN ?]", R"(["unknown","unknown","unknown"])"},
                   {"[a[-1], a[0], a[2], l[0], l[4], l[?]]", "[7,null,null,null,null,null]"},
                   {"[LOINDEX(a), HIINDEX(a), LOBOUND(a), HIBOUND(a), SIZEOF(a)]", "[-1,1,-1,1,3]"},
                   {"[LOINDEX(l), HIINDEX(l), LOBOUND(l), HIBOUND(l), HIBOUND(b), SIZEOF(?)]",
                    "[1,3,1,5,null,null]"},
                   {"[QUERY(x <* b | x > 1), QUERY(x <* a | x > 7), QUERY(x <* ? | TRUE)]",
                    "[[2,2],[null,null,9],null]"},
                   {"[QUERY(x <* a | x > 7)[1], SIZEOF(QUERY(x <* a | FALSE)) = 3]", "[9,true]"},
                   {"QUERY(x <* l | UNKNOWN)", "[]"},
                   {"[0 : 3, 1]", "[0,0,0,1]"},
                   {"rows + [4, 5]", "[[1],[2,3],[4,5]]"},
                   {"[VALUE_IN(l, 2.0), VALUE_UNIQUE(l), VALUE_UNIQUE(s12), VALUE_UNIQUE(a)]",
                    R"([true,false,true,"unknown"])"},
                   {"[TYPEOF(s12), TYPEOF(l), TYPEOF(?)]", R"([["BAG","SET"],["LIST"],[]])"},
               });
}

TEST_CASE("statements run as the language says", "[evaluator]") {
  const Specimen specimen(R"(
    TYPE colour = ENUMERATION OF (red, green, blue); END_TYPE;
    FUNCTION branch(c : LOGICAL) : STRING;
      IF c THEN RETURN ('then'); ELSE RETURN ('else'); END_IF;
    END_FUNCTION;
    FUNCTION pick(c : colour) : INTEGER;
      CASE c OF red, green : RETURN (1); colour.blue : BEGIN RETURN (2); END;
        OTHERWISE : RETURN (3); END_CASE;
    END_FUNCTION;
    FUNCTION counts(first, last, step : NUMBER) : LIST OF NUMBER;
      LOCAL met : LIST OF NUMBER := []; END_LOCAL;
      REPEAT i := first TO last BY step; met := met + i; last := 0; END_REPEAT;
      RETURN (met);
    END_FUNCTION;
    FUNCTION controls(top : INTEGER) : LIST OF INTEGER;
      LOCAL met : LIST OF INTEGER := []; END_LOCAL;
      REPEAT i := 1 TO 9 WHILE i < top UNTIL i = 4;
        IF NOT ODD(i) THEN SKIP; END_IF;
        REPEAT UNTIL FALSE; met := met + i; ESCAPE; END_REPEAT;
      END_REPEAT;
      RETURN (met);
    END_FUNCTION;
    FUNCTION silent : INTEGER; ; END_FUNCTION;
    FUNCTION unset : SET OF INTEGER;
      LOCAL few : SET OF INTEGER; END_LOCAL; few := few + 1; RETURN (few);
    END_FUNCTION;
    PROCEDURE swap(VAR x, y : GENERIC; z : INTEGER);
      LOCAL t : GENERIC := x; END_LOCAL; x := y; y := t; z := 0;
    END_PROCEDURE;
    FUNCTION edits : LIST OF GENERIC;
      LOCAL l : LIST OF INTEGER := [1, 2, 3]; copy : LIST OF INTEGER := l; z : INTEGER := 5;
        t : STRING := 'abc'; END_LOCAL;
      swap(l[1], l[3], z); INSERT(l, 9, 0); INSERT(l, 8, 4); REMOVE(l, 3);
      ALIAS head FOR l[1]; head := head + 1; END_ALIAS;
      t[2] := 'X'; t := t + '-' + t;
      RETURN ([l, copy, z, t]);
    END_FUNCTION;
    FUNCTION outer(n : INTEGER) : INTEGER;
      FUNCTION scaled(m : INTEGER) : INTEGER; RETURN (m * n); END_FUNCTION;
      CONSTANT base : INTEGER := 10; END_CONSTANT;
      IF n = 0 THEN RETURN (0); END_IF;
      RETURN (outer(n - 1) + scaled(base));
    END_FUNCTION;
    FUNCTION shifted(l : LIST OF GENERIC : t; low : INTEGER) : ARRAY OF GENERIC : t;
      LOCAL a : ARRAY [low : low + SIZEOF(l) - 1] OF GENERIC : t; END_LOCAL;
      REPEAT i := SIZEOF(l) TO 1 BY -1; a[low + i - 1] := l[i]; END_REPEAT;
      RETURN (a);
    END_FUNCTION;
    FUNCTION overrun : INTEGER;
      LOCAL a : ARRAY [1:2] OF INTEGER := [0 : 2]; END_LOCAL; a[3] := 1; RETURN (0);
    END_FUNCTION;
    FUNCTION sparse(n : INTEGER) : LIST OF GENERIC;
      LOCAL a : ARRAY [0 : n] OF INTEGER; l : LIST OF INTEGER; END_LOCAL;
      a := [1 : 0]; a[n] := 2; l[2] := 3; l[3] := 4; RETURN ([a, l]);
    END_FUNCTION;
    FUNCTION room(n : INTEGER) : INTEGER;
      LOCAL l : LIST [0 : n] OF INTEGER := []; END_LOCAL; RETURN (HIBOUND(l));
    END_FUNCTION;
    FUNCTION flawed(c : BOOLEAN) : INTEGER;
      IF c THEN RETURN (missing); END_IF; RETURN (1);
    END_FUNCTION;)");
  check_values(specimen,
               {
                   {"[branch(TRUE), branch(UNKNOWN), branch(?)]", R"(["then","else","else"])"},
                   {"[pick(green), pick(blue), pick(?), red < blue, red]", R"([1,2,3,true,"red"])"},
                   {"[counts(1, 3, 1), counts(3, 1, -2), counts(1, 0, 1), counts(1, ?, 1)]",
                    "[[1,2,3],[3,1],[],[]]"},
                   {"counts(0, 1, 0.5)", "[0.0,0.5,1.0]"},
                   {"counts(9223372036854775807, 9223372036854775807, 1)", "[9223372036854775807]"},
                   {"counts(1, 2, 0)", "failed: a REPEAT counts by zero"},
                   {"[controls(9), controls(3), controls(?)]", "[[1,3],[1],[]]"},
                   {"[silent, unset]", "[null,null]"},
                   {"edits", R"([[10,3,1,8],[1,2,3],5,"aXc-aXc"])"},
                   {"outer(3)", "60"},
                   {"[shifted([7, 8], 0)[0], HIINDEX(shifted([7, 8], 5)), room(4)]", "[7,6,4]"},
                   {"overrun", "failed: an assignment's index is outside the aggregate"},
                   {"sparse(2)", "[[null,null,2],[null,3,4]]"},
                   {"flawed(FALSE)", "1"},
               });
  CHECK(specimen.value("flawed(TRUE)").starts_with("failed: its text has a flaw"));
}

TEST_CASE("instances have attributes, types, users and identities", "[evaluator]") {
  const Specimen specimen(R"(
    CONSTANT origin : point := item('o') || point([0, 0]); END_CONSTANT;
    TYPE distance = REAL; END_TYPE;
    TYPE radius = distance; END_TYPE;
    TYPE size = SELECT (radius, point); END_TYPE;
    TYPE anything = SELECT (size); END_TYPE;
    ENTITY item; name : STRING; END_ENTITY;
    ENTITY point SUBTYPE OF (item); at : LIST OF REAL;
      DERIVE dim : INTEGER := SIZEOF(at); twin : point := item(name) || point(at);
      INVERSE paths : SET OF path FOR points; visits : BAG OF path FOR points;
    END_ENTITY;
    ENTITY path SUBTYPE OF (item); points : LIST OF point; next : OPTIONAL path; END_ENTITY;
    ENTITY ring SUBTYPE OF (path); DERIVE SELF\item.name : STRING := 'ring'; END_ENTITY;
    ENTITY tagged; name : INTEGER; extent : size; END_ENTITY;
    ENTITY table; low : INTEGER; cells : ARRAY [low : low + 1] OF BOOLEAN; bits : BINARY; END_ENTITY;
    FUNCTION moved(p : point) : point; p.at[1] := 9; RETURN (p); END_FUNCTION;
    FUNCTION fresh : point; RETURN (item('') || point([0 : 20])); END_FUNCTION;)",
                          R"(#1=POINT('a',(1.,2.)); #2=POINT('a',(1.,2.)); #3=POINT('b',(1.,2.));
    #4=PATH('p',(#1,#3,#1),#4); #5=PATH('p',(#2,#3,#2),#6); #6=PATH('p',(#2,#3,#2),#5);
    #7=RING(*,(#3,#99),$); #8=(ITEM('c')POINT((0.))TAGGED(8,RADIUS(2.5)));
    #9=TABLE(5,(.T.,.F.),"1F");)");
  check_values(
      specimen,
      {
          {"[#1.name, #1.dim, #7.name, #7\\item.name, #7.next, #7.next.name]",
           R"(["a",2,"ring","ring",null,null])"},
          {"[#8\\item.name, #8\\tagged.name, #1\\tagged.name, #1\\path]", R"(["c",8,null,null])"},
          {"#7.points", R"([{"instance":3},null])"},
          {"[#9.cells[5], LOINDEX(#9.cells), HIBOUND(#9.cells), #9.bits]", R"([true,5,6,"111"])"},
          {"[#1 = #2, #1 :=: #2, #1 :<>: #2, #1 = #3, #1 <> #4]", "[true,false,true,false,true]"},
          {"[#4 = #5, #2 IN #4.points, VALUE_IN(#4.points, #2)]", "[true,false,true]"},
          {"TYPEOF(#1)", R"(["S.ANYTHING","S.ITEM","S.POINT","S.SIZE"])"},
          {"TYPEOF(#8.extent)",
           R"(["NUMBER","REAL","S.ANYTHING","S.DISTANCE","S.RADIUS","S.SIZE"])"},
          {"['S.' + 'ITEM' IN TYPEOF(#7), 'S.NONE' IN TYPEOF(#7), 'S.ITEM' IN TYPEOF(#7.next)]",
           "[true,false,false]"},
          {"[TYPEOF(1), TYPEOF(TRUE)]", R"([["INTEGER","NUMBER","REAL"],["BOOLEAN","LOGICAL"]])"},
          {"USEDIN(#1, 'S.PATH.POINTS')", R"([{"instance":4},{"instance":4}])"},
          {"[SIZEOF(USEDIN(#3, '')), SIZEOF(USEDIN(#3, 'S.RING.POINTS'))]", "[4,1]"},
          {"[USEDIN(#3, 'S.PATH.NEXT'), USEDIN(#3, 'S.NO.ROLE'), USEDIN(?, ''), USEDIN(origin, "
           "'')]",
           "[[],[],[],[]]"},
          {"[ROLESOF(#4), ROLESOF(#8)]", R"([["S.PATH.NEXT"],[]])"},
          {"[SIZEOF(#1.paths), SIZEOF(#1.visits), SIZEOF(point), SIZEOF(item)]", "[1,2,4,8]"},
          {"origin", R"({"_type":"point","name":"o","at":[0.0,0.0]})"},
          {"[origin.dim, origin :=: origin, origin IN point]", "[2,true,false]"},
          {"[#1.twin = #1, #1.twin :=: #1, #1.twin :=: #1.twin, #1.twin :=: #2.twin]",
           "[true,false,true,false]"},
          {"[fresh = fresh, fresh :=: fresh]", "[true,false]"},
          {"(#8\\item || path([], ?)).name", "\"c\""},
          {"[moved(#1).at, #1.at, moved(origin).at, origin.at]",
           "[[9.0,2.0],[1.0,2.0],[9.0,0.0],[0.0,0.0]]"},
      });
}

}  // namespace
}  // namespace stepdb::testing
