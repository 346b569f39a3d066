#include "stepdb/base/finding.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace stepdb {
namespace {

constexpr std::array<std::string_view, 11> kind_names = {
    "syntax", "header", "entity", "attribute", "inverse", "where",
    "unique", "global", "shape",  "property",  "practice"};
constexpr std::array<std::string_view, 3> severity_names = {"note", "warning", "error"};
constexpr std::array<std::string_view, 3> outcome_names = {"violated", "unknown", "not_evaluated"};

template <typename Enum>
std::optional<Enum> named(std::span<const std::string_view> names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

bool counts_against_validity(const Finding& finding) {
  if (is_about_conformance(finding.kind)) return finding.outcome != Outcome::unknown;
  return finding.outcome == Outcome::violated && finding.severity == Severity::error;
}

std::string_view name_of(FindingKind kind) {
  return kind_names.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(Outcome outcome) {
  return outcome_names.at(static_cast<std::size_t>(outcome));
}

std::string_view name_of(Severity severity) {
  return severity_names.at(static_cast<std::size_t>(severity));
}

std::optional<Severity> severity_named(std::string_view name) {
  return named<Severity>(severity_names, name);
}

std::optional<FindingKind> finding_kind_named(std::string_view name) {
  return named<FindingKind>(kind_names, name);
}

std::optional<Outcome> outcome_named(std::string_view name) {
  return named<Outcome>(outcome_names, name);
}

}  // namespace stepdb
