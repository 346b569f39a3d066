#include "store/quoting.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace stepdb::store {
namespace {

std::string enclosed(std::string_view text, char quote) {
  std::string result(1, quote);
  for (const char c : text) result.append(c == quote ? 2 : 1, c);
  return result + quote;
}

}  // namespace

std::string sql_name(std::string_view name) {
  return enclosed(name, '"');
}

std::string sql_text(std::string_view text) {
  return enclosed(text, '\'');
}

std::vector<std::string> words_in(std::string_view sql) {
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz0123456789_";
  const std::string text = to_lower(sql);
  std::vector<std::string> words;
  for (std::size_t start = text.find_first_of(letters); start != std::string::npos;) {
    const std::size_t end = text.find_first_not_of(letters, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_of(letters, end);
  }
  std::sort(words.begin(), words.end());
  words.erase(std::unique(words.begin(), words.end()), words.end());
  return words;
}

}  // namespace stepdb::store
