#include "archive/bag/file_names.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "base/text.hpp"

namespace stepdb::archive {
namespace {

utf8proc_category_t category_of(char32_t character) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(character));
}

/// Windows drops a last dot or space, and readers of manifests trim any kind of space.
bool ends_badly(std::string_view name) {
  char32_t last = '.';
  while (!name.empty()) last = take_utf8(name).value_or(replacement_character);
  return last == '.' || category_of(last) == UTF8PROC_CATEGORY_ZS;
}

}  // namespace

std::string portable_name(std::string_view name) {
  constexpr std::size_t longest = 200;
  constexpr std::string_view unfit = "/\\%:*?\"<>|";
  std::string portable(name.substr(name.size() - std::min(name.size(), longest)));
  if (!is_utf8(portable)) {
    std::erase_if(portable, [](char c) { return static_cast<unsigned char>(c) > 127; });
  }
  portable = on_one_line(portable, '_');
  std::ranges::replace_if(
      portable, [&](char c) { return unfit.find(c) != unfit.npos; }, '_');
  if (ends_badly(portable)) portable += '_';
  return portable;
}

std::string composed_name(std::string_view name) {
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name), &bytes,
                   static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  if (size < 0) return std::string(name);
  return {reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(size)};
}

std::string on_one_line(std::string_view text, char filler) {
  std::string line;
  while (!text.empty()) {
    const char32_t character = take_utf8(text).value_or(replacement_character);
    const utf8proc_category_t category = category_of(character);
    if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
        category == UTF8PROC_CATEGORY_ZP) {
      line += filler;
    } else {
      append_utf8(line, character);
    }
  }
  return line;
}

}  // namespace stepdb::archive
