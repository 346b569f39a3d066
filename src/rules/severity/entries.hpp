#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb::rules {

/// What a file of severities or sentences says about some rules:
///
///     # A comment.
///     RULE RULE: text, which goes on
///       in indented lines
///       KEY: more text
struct RuleEntry {
  std::vector<std::string> rules;  ///< As written.
  std::string text;
  std::map<std::string, std::string, std::less<>> fields;  ///< By key.
  Location place;

  /// "" if it has none.
  std::string field(std::string_view key) const;
};

/// `bytes` may be in any encoding. Throws a usage error for a line that is no part of an entry.
std::vector<RuleEntry> parse_entries(std::string_view bytes, const std::string& file_name,
                                     const std::vector<std::string_view>& keys);

}  // namespace stepdb::rules
