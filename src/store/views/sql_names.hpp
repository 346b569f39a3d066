#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

// The names in a user's SQL, found without parsing it.

namespace stepdb::store {

/// Everything in `sql` that SQLite could take for a name: words, and what stands in any kind of
/// quotes. They come unquoted and in lower case.
std::vector<std::string> names_in(std::string_view sql);

/// `sql` with `temp.` for `main.` before each table or view that `is_moved` accepts.
std::string moved_to_temp(std::string_view sql,
                          const std::function<bool(const std::string&)>& is_moved);

}  // namespace stepdb::store
