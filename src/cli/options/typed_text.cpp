#include "cli/options/typed_text.hpp"

#include <langinfo.h>

#include <clocale>
#include <string>

#include "base/text.hpp"

namespace stepdb::cli {
namespace {

/// "" if the user's locale is not installed.
std::string locale_encoding() {
  const locale_t locale = newlocale(LC_CTYPE_MASK, "", nullptr);
  if (locale == nullptr) return "";
  std::string encoding = nl_langinfo_l(CODESET, locale);
  freelocale(locale);
  return encoding;
}

}  // namespace

DecodedText typed_text(std::string_view word) {
  if (is_utf8(word)) return {std::string(word)};
  const std::string encoding = locale_encoding();
  std::string text;
  if (Transcoder::knows(encoding) && Transcoder(encoding).append(text, word)) return {text};
  return decode_phrase(word);
}

}  // namespace stepdb::cli
