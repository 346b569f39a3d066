#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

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

  bool operator==(const Finding&) const = default;
};

/// The names used in SQL, JSON and options.
std::string_view name_of(FindingKind kind);
std::string_view name_of(Outcome outcome);
std::optional<FindingKind> finding_kind_named(std::string_view name);
std::optional<Outcome> outcome_named(std::string_view name);

}  // namespace stepdb
