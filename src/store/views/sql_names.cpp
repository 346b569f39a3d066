#include "store/views/sql_names.hpp"

#include <algorithm>
#include <initializer_list>

#include "base/text.hpp"

namespace stepdb::store {
namespace {

struct SqlToken {
  std::string_view written;
  std::string name;  ///< Empty for punctuation.

  /// Whether it is one of these keywords or marks. Nothing in quotes is.
  bool is(std::initializer_list<std::string_view> spellings) const {
    return std::any_of(spellings.begin(), spellings.end(),
                       [&](std::string_view each) { return equal_ignoring_case(written, each); });
  }
};

bool is_word_character(unsigned char c) {
  return c >= 0x80 || c == '_' || c == '$' || (c >= '0' && c <= '9') ||
         ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/// `text` starts with a quote or a bracket.
SqlToken quoted_token(std::string_view text) {
  const char closing = text.front() == '[' ? ']' : text.front();
  std::string name;
  std::size_t end = 1;
  for (; end < text.size(); name += text[end++]) {
    if (text[end] != closing) continue;
    const bool is_doubled = ++end < text.size() && text[end] == closing && closing != ']';
    if (!is_doubled) break;
  }
  return {text.substr(0, end), to_lower(name)};
}

std::vector<SqlToken> tokens_of(std::string_view sql) {
  std::vector<SqlToken> tokens;
  while (!sql.empty()) {
    std::size_t size = 1;
    if (sql.starts_with("--")) {
      size = sql.find('\n');
    } else if (sql.starts_with("/*")) {
      size = std::min(sql.find("*/", 2), sql.size()) + 2;
    } else if (std::string_view("'\"`[").find(sql.front()) != std::string_view::npos) {
      size = tokens.emplace_back(quoted_token(sql)).written.size();
    } else if (is_word_character(sql.front())) {
      size = std::find_if_not(sql.begin(), sql.end(), is_word_character) - sql.begin();
      tokens.push_back({sql.substr(0, size), to_lower(sql.substr(0, size))});
    } else if (sql.front() > ' ') {
      tokens.push_back({sql.substr(0, 1), ""});
    }
    sql.remove_prefix(std::min(size, sql.size()));
  }
  return tokens;
}

}  // namespace

std::vector<std::string> names_in(std::string_view sql) {
  std::vector<std::string> names;
  for (SqlToken& token : tokens_of(sql)) {
    if (!token.name.empty()) names.push_back(std::move(token.name));
  }
  return names;
}

std::string moved_to_temp(std::string_view sql,
                          const std::function<bool(const std::string&)>& is_moved) {
  const std::vector<SqlToken> tokens = tokens_of(sql);
  const auto is_dot = [&](std::size_t i) { return i < tokens.size() && tokens[i].is({"."}); };
  std::string moved;
  std::size_t copied = 0;
  // `main.x` may also be the column x of an alias, so it matters where it stands.
  std::vector<bool> is_in_from = {false};  // For each open parenthesis.
  bool expects_table = false;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const SqlToken& token = tokens[i];
    if (token.name == "main" && is_dot(i + 1) && i + 2 < tokens.size() &&
        (expects_table || is_dot(i + 3)) && is_moved(tokens[i + 2].name)) {
      const auto start = static_cast<std::size_t>(token.written.data() - sql.data());
      moved.append(sql.substr(copied, start - copied)).append(" temp");
      copied = start + token.written.size();
    }
    if (token.is({"("})) is_in_from.push_back(expects_table);
    if (token.is({")"}) && is_in_from.size() > 1) is_in_from.pop_back();
    if (token.is({"from"})) is_in_from.back() = true;
    if (token.is({"select", "values", "where", "group", "order", "limit"}))
      is_in_from.back() = false;
    expects_table = token.is({"from", "join", "in"}) || (token.is({",", "("}) && is_in_from.back());
  }
  return moved.append(sql.substr(copied));
}

}  // namespace stepdb::store
