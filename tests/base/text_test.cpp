#include "base/text.hpp"

#include "base/digest.hpp"
#include "base/json_text.hpp"
#include "support/catch.hpp"

using namespace stepdb;

TEST_CASE("UTF-8 is written and read back at every length", "[base]") {
  for (const char32_t character : {U'a', U'\u00e9', U'\u20ac', U'\U0001F529'}) {
    std::string text;
    append_utf8(text, character);
    std::string_view rest = text;
    CHECK((take_utf8(rest) == character));
    CHECK(rest.empty());
  }
}

TEST_CASE("overlong forms, surrogates and cut characters are not UTF-8", "[base]") {
  CHECK_FALSE(is_utf8("\xC0\xAF"));
  CHECK_FALSE(is_utf8("\xE0\x80\xAF"));
  CHECK_FALSE(is_utf8("\xED\xA0\x80"));
  CHECK(well_formed("a\xE2\x82") == "a\uFFFD\uFFFD");
}

TEST_CASE("printable text cannot steer a terminal", "[base]") {
  CHECK(printable("a\033[2J\n\u009bé") == "a\\u001b[2J\\n\\u009bé");
}

TEST_CASE("long text is cut between characters", "[base]") {
  CHECK(abbreviated("ééééé", 5) == "ééééé");
  CHECK(abbreviated("éééééé", 5) == "éé...");
}

TEST_CASE("only a near word is suggested", "[base]") {
  const std::vector<std::string> names = {"product", "product_definition", "point"};
  CHECK(did_you_mean("prodcut", names) == "; did you mean 'product'?");
  CHECK(did_you_mean("PRODUCT_DEF", names) == "; did you mean 'product_definition'?");
  CHECK(did_you_mean("vertex", names).empty());
}

TEST_CASE("a real stays a real in JSON", "[base]") {
  std::string json;
  for (const double real : {1.0, -0.0, 1e22, 0.1}) append_json_real(json.append(" "), real);
  CHECK(json == " 1.0 -0.0 1e+22 0.1");
}

TEST_CASE("SHA-256 gives the published hash of 'abc'", "[base]") {
  CHECK(sha256("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}
