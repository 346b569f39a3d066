#include "base/io/transcoder.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>

#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb {
namespace {

constexpr std::string_view utf8_first = "UTF-8,";

/// Null if iconv does not know the name.
iconv_t open_converter(std::string name) {
  // Under these names iconv reads the backslash as a yen sign.
  if (name == "SHIFT_JIS" || name == "SHIFT-JIS" || name == "SJIS") name = "CP932";
  // To iconv, "" is the locale's encoding, and a slash starts options.
  if (name.empty() || name.find('/') != std::string::npos) return nullptr;
  iconv_t converter = iconv_open("UTF-8", name.c_str());
  return reinterpret_cast<std::intptr_t>(converter) == -1 ? nullptr : converter;
}

}  // namespace

bool is_ascii(std::string_view bytes) {
  std::uint64_t all_bits = 0;
  for (std::uint64_t word = 0; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    all_bits |= word;
  }
  for (const char byte : bytes) all_bits |= static_cast<unsigned char>(byte);
  return (all_bits & 0x8080808080808080) == 0;
}

Transcoder::Transcoder(std::string_view encoding) : converter_(nullptr, iconv_close) {
  std::string name = to_upper(encoding);
  if (name == "UTF-8" || name == "UTF8") return;
  prefers_utf8_ = name.starts_with(utf8_first);
  if (prefers_utf8_) name.erase(0, utf8_first.size());
  if (name.starts_with("UTF-16")) unit_size_ = 2;
  if (name.starts_with("UTF-32")) unit_size_ = 4;
  converter_.reset(open_converter(name));
  if (converter_) return;
  throw Error(Failure::usage, codes::unknown_encoding,
              fmt::format("there is no encoding '{}'; usual ones are UTF-8, CP1252, CP1250, "
                          "CP1251, GBK and CP932, and 'iconv -l' lists them all",
                          encoding));
}

bool Transcoder::knows(std::string_view encoding) {
  iconv_t converter = open_converter(to_upper(encoding));
  return converter != nullptr && iconv_close(converter) == 0;
}

bool Transcoder::append(std::string& text, std::string_view piece) {
  if ((!converter_ || prefers_utf8_) && is_utf8(piece)) {
    text += piece;
    return true;
  }
  if (!converter_) {
    text += well_formed(piece);
    return false;
  }
  const bool is_sound = append_whole_characters(text, piece);
  // Some code pages hold a letter back in case an accent follows.
  std::array<char, 16> held = {};
  char* end = held.data();
  std::size_t room = held.size();
  iconv(converter_.get(), nullptr, nullptr, &end, &room);
  text.append(held.data(), end);
  if (!piece.empty()) append_utf8(text, replacement_character);
  return is_sound && piece.empty();
}

bool Transcoder::append_whole_characters(std::string& text, std::string_view& bytes) {
  bool is_sound = true;
  std::array<char, 4096> decoded;
  while (!bytes.empty()) {
    // Given more than fits, iconv decodes far ahead and throws that work away.
    const std::size_t offered = std::min(bytes.size(), decoded.size() / 4);
    const bool is_last = offered == bytes.size();
    char* next = const_cast<char*>(bytes.data());
    std::size_t left = offered;
    char* end = decoded.data();
    std::size_t room = decoded.size();
    const bool failed = iconv(converter_.get(), &next, &left, &end, &room) == SIZE_MAX;
    const int cause = failed ? errno : 0;
    text.append(decoded.data(), end);
    bytes.remove_prefix(offered - left);
    if (cause == EINVAL && is_last) break;
    if (cause == EILSEQ || left == offered) {
      append_utf8(text, replacement_character);
      bytes.remove_prefix(std::min(unit_size_, bytes.size()));
      is_sound = false;
    }
  }
  return is_sound;
}

}  // namespace stepdb
