#include "base/io/code_page.hpp"

#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>

#include "base/io/transcoder.hpp"
#include "base/text.hpp"

// A model often has just one word outside ASCII, which is too little for uchardet. So each language
// below says how surprising the text would be in it, as a cost (a negative log-likelihood), and
// uchardet's verdict counts as one more piece of evidence. The cheapest reading wins.

namespace stepdb {
namespace {

enum class Script : std::uint8_t {
  latin,     ///< Accented letters among ASCII ones.
  alphabet,  ///< Whole words outside ASCII.
  simplified_chinese,
  traditional_chinese,
  japanese,
  unix_japanese,  ///< The same characters, in the rows of EUC-JP.
  korean,
};

struct Language {
  std::string_view encoding;
  std::string_view detected_as;  ///< What uchardet calls the encoding, or its ISO counterpart.
  Script script;
  double rarity;                 ///< The cost of choosing it at all.
  std::u32string_view letters;   ///< In lower case, commonest first; or characters common in CAD.
  std::u32string_view capitals;  ///< Of `letters`.
};

constexpr std::u32string_view russian = U"оеаинтрслвкпмдуяыьзбгчйжхшюцщэфъёіїє";
constexpr std::u32string_view russian_capitals = U"ОЕАИНТРСЛВКПМДУЯЫЬЗБГЧЙЖХШЮЦЩЭФЪЁІЇЄ";
constexpr std::string_view western = "WINDOWS-1252 ISO-8859-1 ISO-8859-15";
constexpr std::string_view central = "WINDOWS-1250 ISO-8859-2";

constexpr std::array<Language, 23> languages = {{
    {"CP1252", western, Script::latin, 0, U"äüöß", U"ÄÜÖ"},
    {"CP1252", western, Script::latin, 0, U"éèàêçôîâùûëïœ", U"ÉÈÀÊÇÔÎÂÙÛËÏŒ"},
    {"CP1252", western, Script::latin, 0, U"óíáéñúãçõêâôàü", U"ÓÍÁÉÑÚÃÇÕÊÂÔÀÜ"},
    {"CP1252", western, Script::latin, 0.5, U"àèùòìé", U"ÀÈÙÒÌÉ"},
    {"CP1252", western, Script::latin, 1, U"åäöøæé", U"ÅÄÖØÆÉ"},
    {"CP1250", central, Script::latin, 2, U"íáéýěřčšžůúňťďóľôäĺŕ", U"ÍÁÉÝĚŘČŠŽŮÚŇŤĎÓĽÔÄĹŔ"},
    {"CP1250", central, Script::latin, 2, U"łęąóżśćńź", U"ŁĘĄÓŻŚĆŃŹ"},
    {"CP1250", central, Script::latin, 3, U"éáóöőíüúű", U"ÉÁÓÖŐÍÜÚŰ"},
    {"CP1250", central, Script::latin, 3.5, U"čšžćđ", U"ČŠŽĆĐ"},
    {"CP1250", central, Script::latin, 3.5, U"ăţşîâ", U"ĂŢŞÎÂ"},
    {"CP1254", "ISO-8859-9", Script::latin, 3, U"ıüşçğöâ", U"İÜŞÇĞÖÂ"},
    {"CP1257", "ISO-8859-13", Script::latin, 6, U"āēīšėųžąįūčęņļķģ", U"ĀĒĪŠĖŲŽĄĮŪČĘŅĻĶĢ"},
    {"CP1251", "WINDOWS-1251", Script::alphabet, 1, russian, russian_capitals},
    {"KOI8-R", "KOI8-R", Script::alphabet, 8, russian, russian_capitals},
    {"CP866", "IBM866", Script::alphabet, 8, russian, russian_capitals},
    {"CP1253", "WINDOWS-1253 ISO-8859-7", Script::alphabet, 5, U"αοτιενρσκπμηυλςίάόέγδωήχθύφβώξζψ",
     U"ΑΟΤΙΕΝΡΣΚΠΜΗΥΛΣΊΆΌΈΓΔΩΉΧΘΎΦΒΏΞΖΨ"},
    {"CP1255", "WINDOWS-1255 ISO-8859-8", Script::alphabet, 8, U"יוהלרתאמבשנםעדקחפכסגטצןזךףץ"},
    {"CP1256", "WINDOWS-1256", Script::alphabet, 9, U"اليمونرتبةعدسفهكقأحجشطصىخإضزثذغئءظؤآ"},
    {"CP874", "TIS-620", Script::alphabet, 9, U"านรอกเงม่ยล้วัดทีสตะปบคหแพขจไใชุืูโิ็์ำึผถ"},
    {"GB18030", "GB18030", Script::simplified_chinese, 1,
     U"未知任何凸台拉伸切除圆角倒零件装配体默认镜向阵列旋转扫描放样输入实线性孔螺钉母栓轴承板盖底座"
     U"壳架上下左右前后内外面分割组合移动复制草图基准材料钢铝电机齿轮垫片"},
    {"CP932", "SHIFT_JIS", Script::japanese, 2,
     U"押出取部品面図回転穴板軸受組立材料表示形状本体上下左右前後"},
    {"CP950", "BIG5", Script::traditional_chinese, 3,
     U"填料伸長除圓角導零件組合預設鏡射複製排列旋轉掃出輸入實體孔螺絲軸承板蓋底座上下"},
    {"CP949", "UHC EUC-KR", Script::korean, 3.5,
     U"보스돌출컷필렛모따기파트부품어셈블리본대칭복사패턴회전구멍볼너나축판커버조립체상하이의"},
}};

constexpr std::u32string_view western_letters = U"éäüöèàóíáßçñúåãêøôæâîùõûòìëï";
constexpr std::u32string_view western_capitals = U"ÉÄÜÖÈÀÓÍÁßÇÑÚÅÃÊØÔÆÂÎÙÕÛÒÌËÏ";
constexpr std::u32string_view central_letters = U"íáéłýěřčšžęąóżśćůöőüúńňăţşűđťďźľ";
constexpr std::u32string_view central_capitals = U"ÍÁÉŁÝĚŘČŠŽĘĄÓŻŚĆŮÖŐÜÚŃŇĂŢŞŰĐŤĎŹĽ";

/// Consoles, old Macs, Unix and smaller languages: too rare for a guess to choose, but enough to
/// cast doubt on it.
constexpr std::array<Language, 14> rare_languages = {{
    {"CP850", "", Script::latin, 2, U"äüöß", U"ÄÜÖ"},
    {"CP850", "", Script::latin, 2, U"éàèêçôîâùû", U"ÉÀÈÊÇÔÎÂÙÛ"},
    {"CP852", "", Script::latin, 2.5, U"łęąńóżśćź", U"ŁĘĄŃÓŻŚĆŹ"},
    {"CP1257", "", Script::latin, 4, U"ėąšųžįūčę", U"ĖĄŠŲŽĮŪČĘ"},
    {"GB18030", "", Script::simplified_chinese, 3, U"üéèêàáíìóòúù"},
    {"EUC-JP", "EUC-JP", Script::unix_japanese, 3},
    {"CP850", "", Script::latin, 3, western_letters, western_capitals},
    {"MACINTOSH", "", Script::latin, 3, western_letters, western_capitals},
    {"ISO-8859-15", "", Script::latin, 4, U"éèàêçôîâùûëïœ", U"ÉÈÀÊÇÔÎÂÙÛËÏŒ"},
    {"CP1252", "", Script::latin, 4, U"ðáíþóæöéúý", U"ÐÁÍÞÓÆÖÉÚÝ"},
    {"ISO-8859-2", "", Script::latin, 3, central_letters, central_capitals},
    {"CP852", "", Script::latin, 4, central_letters, central_capitals},
    {"ISO-8859-5", "", Script::alphabet, 8, russian, russian_capitals},
    {"MAC-CYRILLIC", "", Script::alphabet, 8, russian, russian_capitals},
}};

constexpr std::u32string_view usual_symbols = U"\u00A0°±µØø²³×§©®™–—‘’“”«»…€£¼½¾ºª·´№";
constexpr double symbol_cost = 5;
constexpr double odd_cost = 14;
constexpr double impossible_cost = 30;
constexpr double uchardet_bonus = 1.5;

bool is_ascii_letter(char byte) {
  return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

bool among(std::u32string_view characters, char32_t character) {
  return characters.find(character) != std::u32string_view::npos;
}

/// U+FFFD unless the bytes are a character.
char32_t character_of(Transcoder& transcoder, std::string_view bytes) {
  std::string text;
  if (!transcoder.append(text, bytes) || text.empty()) return replacement_character;
  std::string_view rest = text;
  return take_utf8(rest).value_or(replacement_character);
}

/// Spelling rules for the letters whose bytes other code pages use for common ones.
bool is_misplaced(char before, char32_t letter, char after) {
  if (letter == U'ì' || letter == U'ò') return is_ascii_letter(after);
  if (letter == U'õ') return after != 'e';
  if (letter == U'ý') return std::string_view("aeiouy").find(before) != std::string_view::npos;
  return letter == U'ą' && (before == '\n' || before == ' ');
}

double single_byte_cost(const Language& language, std::string_view text) {
  Transcoder transcoder(language.encoding);
  const bool is_latin = language.script == Script::latin;
  double cost = 0;
  int run = 0;  // Of letters outside ASCII.
  bool follows_small = false;
  bool follows_capital = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (is_ascii(text.substr(at, 1))) {
      run = 0;
      follows_small = text[at] >= 'a' && text[at] <= 'z';
      follows_capital = text[at] >= 'A' && text[at] <= 'Z';
      continue;
    }
    const char32_t character = character_of(transcoder, text.substr(at, 1));
    const bool is_small = among(language.letters, character);
    const bool is_capital = among(language.capitals, character);
    if (is_small || is_capital) {
      const auto rank = (is_small ? language.letters : language.capitals).find(character);
      cost += 2.2 + 0.1 * static_cast<double>(rank);
      if (is_capital) cost += follows_small ? 5 : follows_capital ? 0.3 : 1;
      // The text starts and ends with a line end, so these neighbours exist.
      const bool touches_ascii = is_ascii_letter(text[at - 1]) || is_ascii_letter(text[at + 1]);
      if (is_misplaced(text[at - 1], character, text[at + 1])) cost += 7;
      if (is_latin) cost += std::min(run, 3) * 1.5;
      if (!is_latin && touches_ascii) cost += 5;
      // A lone letter is seldom a word.
      if (run == 0 && !touches_ascii && is_ascii(text.substr(at + 1, 1))) cost += 3;
      ++run;
    } else if (among(usual_symbols, character)) {
      const bool splits_word = (follows_small || follows_capital) && is_ascii_letter(text[at + 1]);
      cost += symbol_cost + (splits_word || run > 0 ? 3 : 0);
    } else {
      cost += character == replacement_character ? impossible_cost : odd_cost;
    }
    follows_small = is_small;
    follows_capital = is_capital;
  }
  return cost;
}

/// These code pages keep their everyday characters in rows of their own.
bool is_everyday(Script script, unsigned char lead, unsigned char trail) {
  const auto in_rows = [&](int first, int last) { return lead >= first && lead <= last; };
  switch (script) {
    case Script::japanese:
      return in_rows(0x81, 0x83) || in_rows(0x88, 0x98);
    case Script::unix_japanese:
      return in_rows(0xA1, 0xA5) || in_rows(0xB0, 0xCF);
    case Script::traditional_chinese:
      return in_rows(0xA1, 0xC6);
    case Script::korean:
      return trail >= 0xA1 && (in_rows(0xA1, 0xA1) || in_rows(0xB0, 0xC8));
    default:
      return trail >= 0xA1 && (in_rows(0xA1, 0xA3) || in_rows(0xA6, 0xA6) || in_rows(0xB0, 0xD7));
  }
}

double double_byte_cost(const Language& language, std::string_view text) {
  Transcoder transcoder(language.encoding);
  double cost = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto lead = static_cast<unsigned char>(text[at]);
    if (lead < 0x80) continue;
    if (language.script == Script::japanese && lead >= 0xA1 && lead <= 0xDF) {
      const bool is_voicing_mark = lead >= 0xDE;  // Half-width katakana take one byte.
      cost += (is_voicing_mark ? 3 : 4.8) + (is_ascii_letter(text[at + 1]) ? 3 : 0);
      continue;
    }
    const char32_t character = character_of(transcoder, text.substr(at, 2));
    if (character == replacement_character) {
      cost += impossible_cost;
      continue;
    }
    const bool is_kana =
        (language.script == Script::japanese || language.script == Script::unix_japanese) &&
        character >= U'ぁ' && character <= U'ー';
    const auto trail = static_cast<unsigned char>(text[at + 1]);
    if (is_kana || among(language.letters, character)) {
      cost += 5;
    } else {
      cost += is_everyday(language.script, lead, trail) ? 8 : odd_cost;
    }
    if (is_ascii_letter(text[at - 1]) && is_ascii_letter(text[at + 1])) cost += 1;
    ++at;
  }
  return cost;
}

double cost_in(const Language& language, std::string_view text) {
  const bool is_single = language.script == Script::latin || language.script == Script::alphabet;
  return is_single ? single_byte_cost(language, text) : double_byte_cost(language, text);
}

/// Other encodings are often well-formed UTF-8 for a character or two, but those are obscure ones.
double cost_in_utf8(std::string_view text) {
  double cost = 0;
  while (!text.empty()) {
    const char32_t character = take_utf8(text).value_or(replacement_character);
    if (character < 0x80) continue;
    const bool is_usual = character < 0x180 || (character >= U'Α' && character <= U'ё') ||
                          (character >= 0x2000 && character != replacement_character);
    cost += is_usual ? 5 : odd_cost;
  }
  return cost;
}

std::string uchardet_verdict(std::string_view text) {
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), text.data(), text.size());
  uchardet_data_end(detector.get());
  return to_upper(uchardet_get_charset(detector.get()));
}

std::string as_lines(const std::set<std::string, std::less<>>& pieces) {
  std::string text = "\n";
  for (const std::string& piece : pieces) text.append(piece) += '\n';
  return text;
}

}  // namespace

void EncodingGuess::add(std::string_view piece) {
  constexpr std::size_t enough = 4096;
  if (is_ascii(piece)) return;
  Sample& sample = is_utf8(piece) ? well_formed_ : ill_formed_;
  if (sample.size >= enough) return;
  while (piece.size() > enough && is_ascii(piece.substr(0, 64))) piece.remove_prefix(32);
  piece = piece.substr(0, enough);
  if (sample.pieces.emplace(piece).second) sample.size += piece.size();
}

std::vector<EncodingGuess::Candidate> EncodingGuess::candidates(bool includes_rare) const {
  if (ill_formed_.pieces.empty()) return {{"UTF-8"}};
  const std::string ill_formed = as_lines(ill_formed_.pieces);
  const std::string well_formed = as_lines(well_formed_.pieces);
  const std::string verdict = uchardet_verdict(ill_formed);

  constexpr double cost_of_mixing = 4;
  const double as_utf8 = cost_in_utf8(well_formed);
  std::vector<Candidate> found = {{"UTF-8", as_utf8 + cost_in_utf8(ill_formed)}};
  const auto weigh = [&](const Language& language) {
    if (!Transcoder::knows(language.encoding)) return;
    const auto names = split(language.detected_as, ' ');
    const bool is_detected =
        !verdict.empty() && std::find(names.begin(), names.end(), verdict) != names.end();
    const double unmixed = cost_in(language, well_formed);
    const bool is_mixed = as_utf8 + cost_of_mixing < unmixed;
    found.push_back({std::string(is_mixed ? "UTF-8," : "").append(language.encoding),
                     language.rarity - (is_detected ? uchardet_bonus : 0) +
                         cost_in(language, ill_formed) +
                         (is_mixed ? as_utf8 + cost_of_mixing : unmixed)});
  };
  std::ranges::for_each(languages, weigh);
  if (includes_rare) std::ranges::for_each(rare_languages, weigh);
  return found;
}

std::string EncodingGuess::encoding() const {
  return std::ranges::min(candidates(false), {}, &Candidate::cost).encoding;
}

std::vector<std::string> EncodingGuess::likely_encodings() const {
  // A cost is a natural logarithm, so this margin is odds of 150 to 1.
  constexpr double margin = 5;
  // Real words cost less than this for each byte, so the true encoding is none of those known here.
  constexpr double cost_of_nonsense = 5.5;
  const Candidate best = std::ranges::min(candidates(false), {}, &Candidate::cost);
  std::vector<std::string> likely = {best.encoding};
  for (const Candidate& other : candidates(true)) {
    if (other.cost < best.cost + margin && std::ranges::count(likely, other.encoding) == 0) {
      likely.push_back(other.encoding);
    }
  }
  const auto high_bytes = std::ranges::count_if(
      as_lines(ill_formed_.pieces) + as_lines(well_formed_.pieces), [](char byte) {
        return !is_ascii({&byte, 1});
      });
  if (best.cost > margin + cost_of_nonsense * static_cast<double>(high_bytes)) {
    likely.emplace_back("UTF-8");
  }
  return likely;
}

}  // namespace stepdb
