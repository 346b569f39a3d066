#include "base/io/input.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <filesystem>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"
#include "support/zip.hpp"
#include "transport/container.hpp"

namespace stepdb {
namespace {

using testing::zip_of;

using testing::contains;

std::string encoded_in(const std::string& encoding, std::string text) {
  std::string bytes(4 * text.size() + 4, '\0');
  char* from = text.data();
  char* to = bytes.data();
  std::size_t left = text.size();
  std::size_t room = bytes.size();
  iconv_t converter = iconv_open(encoding.c_str(), "UTF-8");
  iconv(converter, &from, &left, &to, &room);
  iconv_close(converter);
  REQUIRE(left == 0);
  return bytes.substr(0, bytes.size() - room);
}

/// The contents, or the message that refuses them.
std::string unpacking_of(const std::string& bytes) {
  try {
    return read_start(*unpacked(Input::from_memory("a", bytes)), 4096);
  } catch (const Error& error) {
    return error.what();
  }
}

TEST_CASE("The code page is told from one name", "[input]") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"CP1252",
       "Fläche|Größe|Congé1|Révolution2|Ø12|90°|10 µm|Extrusão|Diseño|m²|Cavità|Hål|ÜBER|Maß"},
      {"CP1250",
       "Výchozí|Přidat vysunutím1|Zaokrąglenie1|Wyciągnięcie|Domyślna|Śruba|Díra se "
       "závitem|Kihúzás-bővítés|Těleso"},
      {"CP1251", "Вырез-Вытянуть3|Деталь1|По умолчанию|Скругление2|БОЛТ М8|Вал|Гайка|Корпус"},
      {"GBK", "凸台-拉伸3|任何|圆角1|默认|螺钉|零件1|切除-旋转2|连接器|外壳|弹簧"},
      {"CP932", "押し出し1|フィレット2|ﾎﾞｽ - 押し出し1|ﾃﾞﾌｫﾙﾄ|部品1|面取り|ソリッド|表"},
      {"CP950", "填料-伸長1|圓角2|預設|零件1"},
      {"CP949", "보스-돌출1|필렛2|기본"},
      {"CP1254", "Yükseklik-Ekstrüzyon|Varsayılan"},
      {"CP1253", "Εξάρτημα βάσης"},
  };
  for (const auto& [encoding, names] : cases) {
    for (const std::string_view name : split(names, '|')) {
      CHECK(decode_text(encoded_in(encoding, std::string(name))) == name);
    }
  }
}

TEST_CASE("Text is decoded from any form of Unicode, and from a mixture", "[input]") {
  const std::string text = "SCHEMA a; -- Größe 🔩\n";
  for (const std::string encoding : {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"}) {
    CAPTURE(encoding);
    CHECK(decode_text(encoded_in(encoding, text)) == text);
    CHECK(decode_text(encoded_in(encoding, "\uFEFF" + text)) == text);
  }
  CHECK(decode_text(text + "Fl\xE4"
                           "che") == text + "Fläche");
  CHECK(decode_text("Вырез\nВытянут\xD1") == "Вырез\nВытянут\uFFFD");
  CHECK_THROWS_AS(Transcoder("CP0"), Error);

  std::string long_text = "a";
  while (long_text.size() < 200000) long_text += "🔩";
  const Input input = Input::from_memory("a", encoded_in("UTF-16LE", long_text));
  CHECK((read_start(*decode_stream(input.original(), "UTF-16LE"), 300000) == long_text));
}

TEST_CASE("Lines are the same however they were saved", "[input]") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"CP1252", "Geprüft von Müller"},
      {"CP1252", "Accepté par le client, déjà livré"},
      {"CP1251", "Принято заказчиком"},
      {"CP1250", "Schváleno zákazníkem, bez připomínek k dílu, měřeno včera"},
      {"GBK", "客户已经接受这个零件"},
      {"CP932", "お客様が承認しました"},
      {"UTF-8", "Größe 🔩"},
      {"UTF-16", "Größe 🔩"},
      {"UTF-16BE", "Größe 🔩"},
      {"UTF-32", "Größe 🔩"}};
  for (const auto& [encoding, words] : cases) {
    for (const std::string end : {"\n", "\r\n", "\r"}) {
      CAPTURE(encoding, words);
      const std::vector<DecodedText> lines =
          decode_lines(encoded_in(encoding, fmt::format("a: b{0}{0}{1}{0}", end, words)));
      REQUIRE(lines.size() == 3);
      CHECK(lines[0].certain("it") + '|' + lines[1].certain("it") == "a: b|");
      CHECK(lines[2].certain("it") == words);
    }
  }
}

TEST_CASE("A wrong guess at a code page is not called certain", "[input]") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"CP850", "Geprüft von Müller"},
      {"MACINTOSH", "Geprüft von Müller"},
      {"MACINTOSH", "Accepté"},
      {"ISO-8859-2", "Śruba zaokrąglona"},
      {"ISO-8859-5", "Принято заказчиком"},
      {"CP1250", "pečat"},
      {"CP850", "zu groß"},
      {"EUC-JP", "お客様が承認しました"},
      {"CP1252", "Það er samþykkt"}};
  for (const auto& [encoding, words] : cases) {
    const DecodedText decoded = decode_phrase(encoded_in(encoding, words));
    CAPTURE(encoding, words, decoded.text);
    CHECK((!decoded.is_certain || decoded.text == words));
  }
  CHECK_FALSE(decode_lines("a: b\n" + encoded_in("UTF-16LE", "c: d")).back().is_certain);
}

TEST_CASE("The model is found in a zip file", "[input]") {
  CHECK(unpacking_of(zip_of({{"a.txt", "x"}, {"__MACOSX/._a.stp", "y"}, {"d/A.STEP", "z"}})) ==
        "z");
  CHECK(unpacking_of(zip_of({{"a.stp", "x"}, {"ISO-10303.p21", "root"}})) == "root");
  CHECK(unpacking_of(zip_of({{"model", "only"}})) == "only");
  CHECK(
      contains(unpacking_of(zip_of({{"a.stp", "x"}, {"b.stp", "y"}})), "2 models (a.stp, b.stp)"));
  CHECK(contains(unpacking_of(zip_of({{"a.txt", "x"}, {"b.pdf", "y"}})), "no STEP or IFC file"));
}

/// A zip file with a 16-bit field of each member changed, in its header and in the list of
/// contents.
std::string with_zip_field(std::string zip, std::size_t offset, unsigned value) {
  for (const auto& [mark, shift] : {std::pair("PK\3\4", 0U), {"PK\1\2", 2U}}) {
    for (auto at = zip.find(mark); at != std::string::npos; at = zip.find(mark, at + 1)) {
      zip[at + offset + shift] = static_cast<char>(value & 0xFF);
      zip[at + offset + shift + 1] = static_cast<char>(value >> 8);
    }
  }
  return zip;
}

constexpr std::size_t zip_flags = 6;
constexpr std::size_t zip_method = 8;

TEST_CASE("A zip file's members are called by their names", "[input]") {
  constexpr unsigned sizes_follow = 8;
  constexpr unsigned marked_as_utf8 = 0x800;
  const std::string utf8 = zip_of({{"Gehäuse.stp", "x"}, {"Вал.stp", "y"}, {"Büro.txt", "z"}});
  for (const unsigned flags : {sizes_follow, sizes_follow | marked_as_utf8}) {
    CHECK(contains(unpacking_of(with_zip_field(utf8, zip_flags, flags)),
                   "2 models (Gehäuse.stp, Вал.stp)"));
  }
  CHECK(contains(unpacking_of(zip_of({{"Geh\x84use.stp", "x"}, {"T\x81r.stp", "y"}})),
                 "(Gehäuse.stp, Tür.stp)"));
}

TEST_CASE("A zip file that cannot be read here is not called damaged", "[input]") {
  const std::string zip = zip_of({{"a.stp", "x"}});
  const std::vector<std::tuple<std::size_t, unsigned, std::string>> cases = {
      {zip_method, 9, "compressed with Deflate64"},
      {zip_method, 6, "'imploded'"},
      {zip_method, 77, "an unknown method"},
      {zip_flags, 0x09, "is encrypted"},
      {zip_flags, 0x49, "is encrypted"},
      {zip_flags, 0x2049, "is encrypted"}};
  for (const auto& [field, value, words] : cases) {
    const std::string message = unpacking_of(with_zip_field(zip, field, value));
    CAPTURE(value, message);
    CHECK(contains(message, words));
  }
}

TEST_CASE("A damaged container is refused", "[input]") {
  const std::string gzip =
      testing::contents_of(testing::source_path("tests/data/inputs/gzip.stpZ"));
  const std::string zip = testing::contents_of(testing::source_path("tests/data/inputs/zip.stpZ"));
  CHECK(unpacking_of(gzip + gzip + "padding") == unpacking_of(gzip) + unpacking_of(gzip));
  CHECK(contains(unpacking_of(gzip.substr(0, gzip.size() - 1)), "truncated"));
  CHECK(contains(unpacking_of(zip.substr(0, zip.size() / 2)), "truncated"));
  CHECK(contains(unpacking_of(std::string(gzip).replace(gzip.size() - 8, 1, "x")), "damaged"));
  CHECK(contains(unpacking_of(std::string(zip).replace(zip.find("owner"), 1, "x")), "damaged"));
}

TEST_CASE("A file that changes while it is read is an error", "[input]") {
  const testing::Scratch scratch;
  const std::string path = scratch.write("a", "0123456789");
  const Input input = Input::from_file(path);
  CHECK_NOTHROW(input.require_unchanged());
  std::filesystem::resize_file(path, 4);
  CHECK_THROWS_AS(input.require_unchanged(), Error);
  CHECK_THROWS_AS(read_start(*input.original(), 10), Error);
}

}  // namespace
}  // namespace stepdb
