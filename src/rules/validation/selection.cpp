#include <algorithm>

#include "base/text.hpp"
#include "rules/validation/validate.hpp"

namespace stepdb::rules {
namespace {

bool matches_wildcards(std::string_view pattern, std::string_view text) {
  // After a mismatch, only the latest star needs to take one more character.
  std::size_t after_star = std::string_view::npos;
  std::size_t star_end = 0;
  std::size_t in_pattern = 0;
  for (std::size_t in_text = 0; in_text < text.size();) {
    const char wanted = in_pattern < pattern.size() ? pattern[in_pattern] : '\0';
    if (wanted == '*') {
      after_star = ++in_pattern;
      star_end = in_text;
    } else if (wanted == '?' || wanted == text[in_text]) {
      ++in_pattern;
      ++in_text;
    } else if (after_star != std::string_view::npos) {
      in_pattern = after_star;
      in_text = ++star_end;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', in_pattern) == std::string_view::npos;
}

}  // namespace

bool matches_rule(const std::string& pattern, const std::string& rule) {
  const std::string lower_case = to_lower(pattern);
  return matches_wildcards(lower_case, rule) ||
         matches_wildcards(lower_case, std::string_view(rule).substr(0, rule.find('.')));
}

}  // namespace stepdb::rules

namespace stepdb {

bool Selection::includes(FindingKind kind, const std::string& rule) const {
  const auto has_kind = [&](const std::vector<FindingKind>& list) {
    return std::find(list.begin(), list.end(), kind) != list.end();
  };
  const auto has_rule = [&](const std::vector<std::string>& patterns) {
    return std::any_of(patterns.begin(), patterns.end(), [&](const std::string& pattern) {
      return rules::matches_rule(pattern, rule);
    });
  };
  return (kinds.empty() || has_kind(kinds)) && !has_kind(skipped_kinds) &&
         (rules.empty() || has_rule(rules)) && !has_rule(skipped_rules);
}

bool Selection::includes_all() const {
  return rules.empty() && skipped_rules.empty() && kinds.empty() && skipped_kinds.empty();
}

}  // namespace stepdb
