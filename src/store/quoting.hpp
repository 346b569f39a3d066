#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace stepdb::store {

/// A name in double quotes, so that no keyword, present or future, can clash with it.
std::string sql_name(std::string_view name);

/// A string literal.
std::string sql_text(std::string_view text);

/// Everything in `sql` that could be a name, in lower case, sorted, once each.
std::vector<std::string> words_in(std::string_view sql);

}  // namespace stepdb::store
