#include "stepdb/base/finding.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace stepdb {
namespace {

constexpr std::array<std::string_view, 8> kind_names = {"syntax",  "header", "entity", "attribute",
                                                        "inverse", "where",  "unique", "global"};
constexpr std::array<std::string_view, 3> outcome_names = {"violated", "unknown", "not_evaluated"};

template <typename Enum>
std::optional<Enum> named(std::span<const std::string_view> names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::string_view name_of(FindingKind kind) {
  return kind_names.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(Outcome outcome) {
  return outcome_names.at(static_cast<std::size_t>(outcome));
}

std::optional<FindingKind> finding_kind_named(std::string_view name) {
  return named<FindingKind>(kind_names, name);
}

std::optional<Outcome> outcome_named(std::string_view name) {
  return named<Outcome>(outcome_names, name);
}

}  // namespace stepdb
