#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb {

enum class FindingKind : std::uint8_t {
  syntax,
  header,
  entity,
  attribute,
  inverse,
  where,
  unique,
  global,
  // These are no matter of conformance to the schema.
  shape,     ///< The topology or geometry of a solid or a surface model is faulty.
  property,  ///< What the file states for its own validation, such as a volume, is not so.
  practice,  ///< The file departs from the CAx-IF's recommended practices.
};

enum class Outcome : std::uint8_t {
  violated,       ///< The rule is FALSE.
  unknown,        ///< The rule is UNKNOWN, which is no violation.
  not_evaluated,  ///< The rule met an error or a bound, so nothing is known about it.
};

/// What one rule says about one instance, or about the whole model.
struct Finding {
  std::string rule;  ///< In lower case: "direction.wr1", "vector.orientation", "stray-comma".
  FindingKind kind = FindingKind::syntax;
  std::optional<std::uint64_t> instance;  ///< The number in the file.
  std::uint64_t line = 0;                 ///< 0 where there is none.
  std::string message;
  Outcome outcome = Outcome::violated;
  /// For a rule that was not evaluated, what a violation of it would have been.
  Severity severity = Severity::error;
  std::string part;  ///< The title of the part that it is about; empty if it is about no one part.

  bool operator==(const Finding&) const = default;
};

/// Whether a finding of this kind says that the file breaks its schema or Part 21.
constexpr bool is_about_conformance(FindingKind kind) {
  return kind < FindingKind::shape;
}

/// Whether it keeps a model from being valid, and so needs a waiver in a seal. Of the kinds that
/// are not about conformance, only a violation that is an error does.
bool counts_against_validity(const Finding& finding);

/// The names used in SQL, JSON and options.
std::string_view name_of(FindingKind kind);
std::string_view name_of(Outcome outcome);
std::string_view name_of(Severity severity);
std::optional<Severity> severity_named(std::string_view name);
std::optional<FindingKind> finding_kind_named(std::string_view name);
std::optional<Outcome> outcome_named(std::string_view name);

}  // namespace stepdb
