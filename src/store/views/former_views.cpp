#include "store/views/former_views.hpp"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "store/ledger/checksums.hpp"

namespace stepdb::store {
namespace {

/// A ready-made view that changes within a format adds the checksum of the text that it replaces.
constexpr std::array<std::pair<std::string_view, std::string_view>, 3> former_ready_views = {{
    {"step_bom", "cd8c9a645970de67"},
    {"step_colour", "07a8e02d943b81eb"},
    {"step_property", "06e3534d6e4a8f44"},
}};

/// Takes `prefix` off the front of `sql`, if it is there.
bool skip(std::string_view& sql, std::string_view prefix) {
  if (!sql.starts_with(prefix)) return false;
  sql.remove_prefix(prefix.size());
  return true;
}

/// Takes a name off the front of `sql`, with any double quotes around it.
std::string_view take_name(std::string_view& sql) {
  skip(sql, "\"");
  const std::string_view name =
      sql.substr(0, sql.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_"));
  sql.remove_prefix(name.size());
  skip(sql, "\"");
  return name;
}

/// From `SELECT x."a" FROM "t" x WHERE x._id` to `SELECT [a] FROM t WHERE _id`.
std::string without_aliases(std::string_view sql) {
  std::string plain;
  while (!sql.empty()) {
    if (!skip(sql, "SELECT x.")) {
      plain += sql.front();
      sql.remove_prefix(1);
      continue;
    }
    plain.append("SELECT [").append(take_name(sql)).append("] FROM ");
    if (!skip(sql, " FROM ")) return "";
    plain.append(take_name(sql)).append(" WHERE ");
    if (!skip(sql, " x WHERE x.")) return "";
  }
  return plain;
}

/// An empty view may take its columns from its supertype's, however long the chain of those is.
bool is_empty_view_over_supertype(const std::string& name, std::string_view sql) {
  if (!skip(sql, "CREATE VIEW \"" + name + "\" AS SELECT *")) return false;
  while (skip(sql, ",0 ")) take_name(sql);
  return skip(sql, " FROM ") && !take_name(sql).empty() && sql == " WHERE 0";
}

}  // namespace

bool is_former_spelling(const std::string& name, const std::string& stored,
                        const std::string& expected) {
  const std::string checksum = view_checksum(stored);
  const auto is_it = [&](const auto& former) {
    return former.first == name && former.second == checksum;
  };
  if (std::any_of(former_ready_views.begin(), former_ready_views.end(), is_it)) return true;
  if (expected.starts_with("CREATE VIEW \"" + name + "\" AS SELECT 0 _id,"))
    return is_empty_view_over_supertype(name, stored);
  return without_aliases(stored) == expected;
}

}  // namespace stepdb::store
