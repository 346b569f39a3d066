#include "part21/reader.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <cstdlib>
#include <random>
#include <set>

#include "base/text.hpp"
#include "part21/writer.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/process.hpp"

namespace stepdb::part21 {
namespace {

using namespace std::string_literals;
using testing::contains;
using testing::step_file;

struct Outcome21 {
  Survey survey;
  std::string records;  ///< As the writer writes them.
  std::string first_string;
  Envelope envelope;
  std::vector<Finding> findings;

  /// Each sort once, in order of name.
  std::string lapses() const {
    std::set<std::string> rules;
    for (const Finding& finding : findings) rules.insert(finding.rule);
    return join({rules.begin(), rules.end()}, " ");
  }
};

Outcome21 read_bytes(const std::string& bytes, const ReadOptions& options = {}) {
  const Input input = Input::from_memory("a.stp", bytes);
  Outcome21 outcome{survey(input, options)};
  Reader reader(input, outcome.survey, options);
  Arena arena;
  for (Record record; reader.next(record, arena);) {
    if (outcome.records.empty() && !record.values.empty() &&
        record.values[0].is(ValueKind::string)) {
      outcome.first_string = record.values[0].text();
    }
    write_record(outcome.records, record);
  }
  std::erase(outcome.records, '\n');
  outcome.envelope = reader.envelope();
  outcome.findings = reader.findings();
  return outcome;
}

/// The diagnostic, as it is printed.
std::string refusal_of(const std::string& bytes, const ReadOptions& options = {}) {
  try {
    read_bytes(bytes, options);
  } catch (const Error& error) {
    return error.failure() == Failure::refused ? to_string(error.diagnostic()) : "another failure";
  }
  return "not refused";
}

std::string with_replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

struct ReadingCase {
  std::string written;
  std::string read;
  std::string lapses;
};

TEST_CASE("Print directives stand wherever a space may", "[part21]") {
  const std::string spaced =
      "ISO-10303-21 ; HEADER ; FILE_DESCRIPTION ( ( '' ) , '2;1' ) ; "
      "FILE_NAME('','',(''),(''),'','','') ; FILE_SCHEMA ( ( 'S' ) ) ; ENDSEC ; DATA ; "
      "#1 = A ( 'a' , 1. , ( #2 , .T. ) , B ( $ ) ) ; #2= ( C ( ) D ( 'b' ) ) ; ENDSEC ; "
      "END-ISO-10303-21 ; ";
  const Outcome21 plain = read_bytes(spaced);
  for (const char* directive : {R"(\N\)", R"(\F\)", R"( \F\\N\ )", "\\\nN\\"}) {
    CAPTURE(directive);
    std::string text;
    for (const char byte : spaced) text += byte == ' ' ? directive : std::string(1, byte);
    const Outcome21 outcome = read_bytes(text);
    CHECK(outcome.records == "#1=A('a',1.,(#2,.T.),B($));#2=(C()D('b'));");
    CHECK(outcome.envelope == plain.envelope);
    CHECK(outcome.survey.entity_counts == plain.survey.entity_counts);
    CHECK(outcome.lapses().empty());
  }
}

TEST_CASE("NaN and infinity are kept as written, in any C library's spelling", "[part21]") {
  for (const std::string word :
       {"-nan(ind).", "nan(ind).", "-nan(ind).0", "-NAN(IND).E+00", "nan(snan)", "-nan(0x8000).",
        "nan().", "qnan(ind).", "nan (ind)", "-nan.", "NaNQ", "inf.", "- inf", "+Infinity",
        "-1.#IND", "1.#QNAN0", "1.#INF00e+000"}) {
    CAPTURE(word);
    const std::string record = fmt::format("#1=A(({0},1.),B({0}),{0});", word);
    const Outcome21 outcome = read_bytes(step_file(record));
    CHECK(outcome.records == record);
    CHECK(outcome.lapses() == "unreadable-value");
    Arena arena;
    CHECK(parse_value(word, arena).text() == word);
  }
}

TEST_CASE("A survey objects to a record beyond the limits on new files", "[part21]") {
  const auto objection_to = [](const std::string& text) {
    const Survey found = survey(Input::from_memory("a.stp", text), {});
    return found.objection ? to_string(found.objection->diagnostic()) : "none";
  };
  const auto record = [](std::string start, std::string_view piece, std::size_t count,
                         std::string_view end) {
    for (std::size_t i = 0; i < count; ++i) start += piece;
    return step_file(start.append(end));
  };
  CHECK(objection_to(record("#1=(", "A()", 1000, ");")) == "none");
  CHECK(objection_to(record("#1=(", "A()", 1001, ");")) ==
        "a.stp:8:4: error: this record has 1001 partial entities, more than the limit of 1000 "
        "[limit]");
  CHECK(objection_to(record("#1=A(", "(',',1),", 9999, "1);")) == "none");
  CHECK(contains(objection_to(record("#1=A(", "1,", 10000, "1);")), "limit of 10000 [limit]"));
  CHECK(contains(objection_to(record("#1=A((", std::string(1024, ','), 1 << 15, "));")),
                 "values, more than the limit of 33554432 [limit]"));
  CHECK(contains(objection_to(with_replaced(step_file(""), "FILE_NAME", "<<<<<<< HEAD\nFILE_NAME")),
                 "merge conflict"));
}

TEST_CASE("Strings are decoded as their writers meant", "[part21]") {
  const std::vector<ReadingCase> cases = {
      {R"(a\N\b\F\)", "ab"},
      {R"(\X2\D83DDD29\X0\)", "🔩"},
      {R"(\PB\\S\9\PA\\S\9)", "š¹"},
      {R"(\S\')", "§"},
      {R"(\S\', \S\'))", "§, §)"},
      {R"(\S\\)", "Ü"},
      {R"(\\S\\'')", R"(\S\')"},
      {R"(\X\E4\X\0A)", "ä\n"},
      {R"(\\server\share)", R"(\\server\share)", "stray-backslash"},
      {R"(C:\S\parts\N\a\b)", R"(C:\S\parts\N\a\b)", "stray-backslash"},
      {R"(C:\S\)", R"(C:\S\)", "stray-backslash"},
      {R"(C:\a\\X2\00C4\X0\)", R"(C:\a\Ä)", "stray-backslash"},
      {R"(out\)", R"(out\)", "stray-backslash"},
      {R"(a\X2\\X0\b)", "ab", "malformed-directive"},
      {R"(\X2\00C4)", "Ä", "malformed-directive"},
      {R"(\X2\00c4\X0)", "Ä", "malformed-directive"},
      {R"(\X2\00C\X0\)", R"(\X2\00C\X0\)", "malformed-directive"},
      {R"(\X2\D83D\X0\)", R"(\X2\D83D\X0\)", "malformed-directive"},
      {R"(\X4\00110000\X0\)", R"(\X4\00110000\X0\)", "malformed-directive"},
      {R"(\X\G1)", R"(\X\G1)", "malformed-directive"},
      {R"(\S\''4)", "§4", "malformed-directive"},
      {"O'Brien's", "O'Brien's", "stray-apostrophe"},
      {"6'", "6'", "stray-apostrophe"},
      {"a\tb", "a\tb", "control-character"},
      {"a\0\33b"s, "ab", "control-character"},
      {"\x95\x5C\x8E\xA6\x83\x5C\x83\x8A\x83\x62\x83\x68", "表示ソリッド", "guessed-encoding"},
  };
  for (const ReadingCase& each : cases) {
    CAPTURE(each.written);
    const Outcome21 outcome =
        read_bytes(step_file("#1=A('" + each.written + "',#2);\n#2=B('next');"));
    CHECK(outcome.first_string == each.read);
    CHECK(outcome.lapses() == each.lapses);
    CHECK(outcome.records.ends_with("',#2);#2=B('next');"));
  }
}

TEST_CASE("A value is read, or kept as written with its neighbours in place", "[part21]") {
  std::vector<ReadingCase> cases = {
      {"+1,-0.,007,1.5E+003", "1,-0.,7,1500."},
      {"-9223372036854775808,#9223372036854775807", "-9223372036854775808,#9223372036854775807"},
      {"4.9E-324,1.7976931348623157E308", "5.E-324,1.7976931348623157E+308"},
      {R"("0FF",.T.,$,*,#007,@12,#PI,A(B((1))))", R"("0FF",.T.,$,*,#7,@12,#PI,A(B((1))))"},
      {".5,-.5,1e3,1.d2,1.0-100,- 2,\u22123.,1.E-999", "0.5,-0.5,1000.,100.,1.E-100,-2,-3.,0.",
       "loose-number"},
      {R"(.milli.,"0ff",length(1.))", R"(.MILLI.,"0FF",LENGTH(1.))", "letter-case"},
      {"(#1,,#1,),(1.,,3.),(,2),,4", "(#1,#1),(1.,$,3.),(2),$,4", "stray-comma"},
      {"'a'\u00A0,\u00A02", "'a',2", "unusual-space"},
  };
  for (const char* word :
       {"NaN", "-nan(ind)", "nan(0x8000)", "inf", "-Infinity", "1.#QNAN0", "-1.#INF00E+000", "-∞",
        "1.E999", "9223372036854775808", "#9223372036854775808", "1.2.3", "1.E", "$$", ".T",
        "\"4F\"", "A(1,2)", "A()"}) {
    cases.push_back({word, word, "unreadable-value"});
  }
  for (const ReadingCase& each : cases) {
    CAPTURE(each.written);
    const Outcome21 outcome =
        read_bytes(step_file("#1=A(1," + each.written + ",2);"), {.encoding = "utf-8"});
    CHECK(outcome.records == "#1=A(1," + each.read + ",2);");
    CHECK(outcome.lapses() == each.lapses);
  }
}

TEST_CASE("A kept value with a DOS no-break space is written so that it reads back", "[part21]") {
  const Input input = Input::from_memory("dos", step_file("#1=A(a\xFFz,\xFF-1.,\xAA\xFF\xAA);"));
  const part21::ReadOptions options = {.encoding = "cp866"};
  const part21::Survey survey = part21::survey(input, options);
  part21::Reader reader(input, survey, options);
  Arena arena;
  part21::Record record;
  REQUIRE(reader.next(record, arena));
  std::string text;
  part21::Writer writer(reader.envelope(), [&](std::string_view piece) { text += piece; });
  writer.write(record);
  writer.finish();
  CHECK(read_bytes(text).records == "#1=A(a\uFFFDz,\uFFFD-1.,\u043A\u00A0\u043A);");
}

TEST_CASE("Records are found whatever their layout", "[part21]") {
  const std::vector<ReadingCase> cases = {
      {"#1 /*;'*/ = /**/ A ( ) ; #2=!B(());", "#1=A();#2=!B(());"},
      {"#1=(B_SPLINE()BOUNDED(1));", "#1=(BOUNDED(1)B_SPLINE());"},
      {"#1=(C(3,3),A(1)B());", "#1=(A(1)B()C(3,3));", "partial-order stray-comma"},
      {"#1=A()\n#2=B()", "#1=A();#2=B();", "missing-semicolon"},
      {"#1=A();;", "#1=A();", "stray-semicolon"},
      {"#0=A();", "#0=A();", "instance-zero"},
      {"#1=A(1.);#2=B();#1 = A(1.0);", "#1=A(1.);#2=B();", "repeated-instance"},
      {"#1=&SCOPE #2=&SCOPE #3=C(); ENDSCOPE B(#3); ENDSCOPE /#2,#3/ A(#2);",
       "#3=C();#2=B(#3);#1=A(#2);", "scope"},
  };
  for (const ReadingCase& each : cases) {
    CAPTURE(each.written);
    const Outcome21 outcome = read_bytes(step_file(each.written));
    CHECK(outcome.records == each.read);
    CHECK(outcome.lapses() == each.lapses);
  }
}

TEST_CASE("Loose markers and headers are repaired, unless reading is strict", "[part21]") {
  const std::string file = step_file("#1=A('x');");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"\xEF\xBB\xBF" + file, "byte-order-mark"},
      {"Bob's part\n\n" + file, "leading-content"},
      {file + "it's signed", "trailing-content"},
      {file + file, "trailing-content"},
      {with_replaced(file, "ISO-10303-21;", ""), "section-marker"},
      {with_replaced(file, "ENDSEC;", ""), "section-marker"},
      {with_replaced(file, "DATA;", ""), "section-marker"},
      {with_replaced(file, "END-ISO-10303-21;", "END-ISO-10303-21"), "missing-semicolon"},
      {with_replaced(file, "DATA;", "data;"), "letter-case"},
      {with_replaced(file, "FILE_NAME", "OTHER"), "header"},
      {with_replaced(file, "FILE_NAME(", "FILE_NAME(("), "header"},
      {with_replaced(file, "('AUTOMOTIVE_DESIGN')", "'AUTOMOTIVE_DESIGN'"), "header"},
  };
  for (const auto& [text, repair] : cases) {
    CAPTURE(text);
    const Outcome21 outcome = read_bytes(text);
    CHECK(outcome.records == "#1=A('x');");
    CHECK(outcome.survey.header.schemas == std::vector<std::string>{"AUTOMOTIVE_DESIGN"});
    CHECK(outcome.lapses() == repair);
    CHECK(contains(refusal_of(text, {.strict = true}), '[' + repair + ']'));
  }
  CHECK(read_bytes("/* first */" + file + "/* last */\32\0\0"s, {.strict = true}).findings.empty());
}

TEST_CASE("A line break may stand anywhere, and the window may end anywhere", "[part21]") {
  const std::string file = step_file(
      R"(#12=AB('it''s \S\' \X2\00C4\X0\;',/* c */-1.5E+3,.T.,#345);#345=(A("0F")B(C(1),'x'));)");
  const std::string expected = read_bytes(file).records;
  for (std::size_t at = 0; at < file.size(); ++at) {
    CAPTURE(at);
    CHECK(read_bytes(std::string(file).insert(at, "\r\n"), {.strict = true}).records == expected);
    CHECK(read_bytes(std::string(at, ' ') + file, {.strict = true}).records == expected);
  }
}

TEST_CASE("Findings have the line whatever ends the lines, and repeats are summed up", "[part21]") {
  for (const std::string line_end : {"\n", "\r\n", "\r"}) {
    std::string records;
    for (int i = 1; i <= 1200; ++i) records += fmt::format("#{0}=A({1}.5);{1}", i, line_end);
    const std::vector<Finding> findings = read_bytes(step_file(records)).findings;
    REQUIRE(findings.size() == 1001);
    CHECK(findings[999].line == 2007);
    CHECK(findings[999].instance == 1000U);
    CHECK(findings.back().message == "and 200 more of this sort");
  }
}

TEST_CASE("What cannot be read is refused with its cause and place", "[part21]") {
  const auto nested = [](std::size_t depth) {
    return step_file("#1=A(" + std::string(depth, '(') + std::string(depth, ')') + ");");
  };
  CHECK(refusal_of(nested(max_nesting)) == "not refused");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {step_file("#1=A(1 2);"), "a.stp:8:8: error: cannot read #1: expected ',' or ')'"},
      {step_file("#1=A(#2#3);"), "a.stp:8:8: error: cannot read #1"},
      {step_file("#1=A((1);\n#2=B();"), "a.stp:8:9: error: cannot read #1"},
      {step_file("#1=A('a);\n#2=B('b');"), "a.stp:8:6: error: cannot read this record: the string"},
      {step_file("#1=A('a' 'b');"), "a.stp:8:6: error: cannot read this record: the string"},
      {step_file("#1=();"), "expected an entity's name"},
      {step_file("#1 A();"), "expected '='"},
      {step_file("A();"), "expected an instance or ENDSEC"},
      {step_file("#1=&SCOPE #2=A();"), "ENDSCOPE"},
      {step_file("#1=A(1);\n#1=A(2);"), "#1 is defined twice, differently: here and on line 8"},
      {step_file("#9223372036854775808=A();"), "[limit]"},
      {step_file("#1=" + std::string(5000, 'A') + "();"), "limit of 4096 bytes"},
      {step_file("#1=A(1." + std::string(5000, '0') + ");"), "limit of 4096 bytes"},
      {nested(100000), "nest deeper than the limit of 256"},
      {" \n\0\0"s, "empty"},
      {"<?xml version='1.0'?><iso_10303_28/>", "XML"},
      {"<<<<<<< ours\n" + step_file(""), "merge conflict"},
      {step_file("#1=A();\n<<<<<<< HEAD\n#2=A();\n=======\n#2=B();\n>>>>>>> x"),
       "a.stp:9:1: error: this is a merge conflict"},
      {step_file("#1=A(1,\n<<<<<<< HEAD\n2\n=======\n3\n>>>>>>> x\n);"), "merge conflict"},
      {step_file("#1=A(1 nan);"), "expected ',' or ')'"},
      {step_file("#1=A(nan 1.);"), "expected ',' or ')'"},
      {step_file("#1=A(1)\\X\\;"), "expected ';'"},
      {"solid cube\n", "STL"},
      {std::string(72, ' ') + "S      1\n", "IGES"},
      {"SCHEMA a; END_SCHEMA;", "the schema option"},
      {"hello", "does not start with ISO-10303-21"},
  };
  for (const auto& [text, words] : cases) {
    const std::string refusal = refusal_of(text);
    CAPTURE(refusal, words);
    CHECK(contains(refusal, words));
  }
}

TEST_CASE("A file that is cut anywhere is refused as truncated", "[part21]") {
  const std::string file = step_file("#1=A('x',/* c */(1.5,#2));\n#2=(B()C());");
  for (std::size_t length = 1; length < file.rfind("21;") + 2; ++length) {
    const std::string refusal = refusal_of(file.substr(0, length));
    CAPTURE(length, refusal);
    CHECK(contains(refusal, "[truncated-file]"));
  }
}

TEST_CASE("Edition 3's sections are kept and written again", "[part21]") {
  const std::string file =
      "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'4;2');\nFILE_NAME('','',(''),(''),'','','');"
      "\n"
      "FILE_SCHEMA(('A','B'));\nSECTION_LANGUAGE($,'eng');\nENDSEC;\n"
      "ANCHOR;\n<it's;>=(#1,<b#c>){tag:'x y'};\nENDSEC;\n"
      "REFERENCE;\n#5=<a/*.stp#b>;\n@6=<c#d>;\nENDSEC;\n"
      "DATA('a',('A'));\n#1=A(#5,@6);\nENDSEC;\nDATA('none',('A'));\nENDSEC;\n"
      "DATA('b',('B'));\n#2=B(#1);\nENDSEC;\nEND-ISO-10303-21;\n"
      "SIGNATURE;\n-----BEGIN PKCS7-----\nab/+\ncd==\n-----END PKCS7-----\nENDSEC;\n";
  const Outcome21 outcome = read_bytes(file, {.strict = true});
  CHECK(outcome.survey.numbers.find(5) == external);
  std::string written;
  Writer writer(outcome.envelope, [&](std::string_view piece) { written += piece; });
  const Input input = Input::from_memory("a.stp", file);
  const ReadOptions options;
  Reader reader(input, outcome.survey, options);
  Arena arena;
  for (Record record; reader.next(record, arena);) writer.write(record);
  writer.finish();
  CHECK(written == file);
  CHECK(contains(refusal_of(with_replaced(file, "#2=", "#5=")), "[number-twice]"));
  CHECK(read_bytes(with_replaced(file, "(#1,<", "(#9,<")).lapses() == "dangling-anchor");
}

TEST_CASE("A given encoding overrules the guess, and ill-formed bytes never get through",
          "[part21]") {
  const std::string file = step_file("#1=A('\xE4\xE0');");
  CHECK(read_bytes(file, {.encoding = "cp1251", .strict = true}).first_string == "да");
  CHECK(contains(read_bytes(file).findings.at(0).message, "the encoding option"));
  const Outcome21 forced = read_bytes(file, {.encoding = "UTF-8"});
  CHECK(forced.first_string == "\uFFFD\uFFFD");
  CHECK(forced.lapses() == "undecodable-bytes");
  CHECK(refusal_of(file, {.encoding = "UTF-16"}) == "another failure");
  CHECK(read_bytes(step_file("#1=A('a\\\\b\x95\x5C');"), {.encoding = "Shift_JIS"}).first_string ==
        "a\\b表");
}

TEST_CASE("Short names are read through a table", "[part21]") {
  const testing::Scratch scratch;
  const ReadOptions options{
      .short_names = read_short_names(scratch.write(
          "names.csv",
          "# long, short\r\ncartesian_point,CRTPNT,geometry_schema\r\nLNGMSR length_measure\r\n"))};
  const Outcome21 outcome =
      read_bytes(step_file("#1=CRTPNT(LNGMSR(1.));#2=(CRTPNT()B());"), options);
  CHECK(outcome.records == "#1=CARTESIAN_POINT(LENGTH_MEASURE(1.));#2=(B()CARTESIAN_POINT());");
  CHECK(outcome.survey.entity_counts.at("CARTESIAN_POINT") == 2);
  CHECK_THROWS_AS(read_short_names(scratch.write("twice", "alpha a\naleph a\n")), Error);
}

TEST_CASE("Reals are read and written to the last bit", "[part21]") {
  std::mt19937_64 random(21);
  Arena arena;
  int wrong = 0;
  for (int i = 0; i < 20000; ++i) {
    const std::string spelt = std::to_string(random() % 1000) + '.' +
                              std::to_string(random() >> random() % 64) + 'E' +
                              std::to_string(static_cast<int>(random() % 60) - 30);
    if (parse_value(spelt, arena).real() != std::strtod(spelt.c_str(), nullptr)) ++wrong;
    const std::uint64_t bits = random();
    if (!std::isfinite(std::bit_cast<double>(bits))) continue;
    std::string text;
    write_value(text, Value::of_real(std::bit_cast<double>(bits)));
    if (std::bit_cast<std::uint64_t>(parse_value(text, arena).real()) != bits) ++wrong;
  }
  CHECK(wrong == 0);
}

TEST_CASE("The number index finds dense, sparse and descending numbers", "[part21]") {
  NumberIndex index;
  std::map<std::uint64_t, Index> expected;
  int wrong = 0;
  for (Index i = 0; i < 30000; ++i) {
    const std::uint64_t number = i % 3 == 0   ? i
                                 : i % 3 == 1 ? 400000 - 7 * i
                                              : std::uint64_t{i} << 32;
    if (index.add(number, i) != expected.emplace(number, i).second) ++wrong;
  }
  for (const auto& [number, target] : expected) {
    if (index.find(number) != target || index.add(number, 0)) ++wrong;
  }
  CHECK(wrong == 0);
  CHECK(index.find(1) == dangling);
}

}  // namespace
}  // namespace stepdb::part21
