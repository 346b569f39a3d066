#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/finding.hpp"

namespace stepdb::archive {

/// Leave to seal a model although it breaks a rule, or the rule could not be evaluated.
struct Waiver {
  /// As the user gives it, a pattern as for rules::matches_rule(). In a seal, one rule's name.
  std::string rule;
  std::optional<std::uint64_t> instance;  ///< Empty for all of the rule's findings.
  std::string reason;

  /// "direction.wr1" or "direction.wr1#12"
  std::string subject() const;
  bool operator==(const Waiver&) const = default;
};

/// From a subject() and a reason; a usage error if either is unfit.
Waiver make_waiver(std::string_view subject, std::string_view reason);

/// Reads a waiver file: a subject and its reason on each line, and comments that start with '#'.
/// It may be in any encoding, but a reason is sealed for good, so one that is in doubt is refused.
std::vector<Waiver> parse_waivers(std::string_view bytes, const std::string& file_name);

/// The canonical form, which is also a waiver file: "subject: reason" on each line.
std::string waivers_text(const std::vector<Waiver>& waivers);

struct WaiverMatch {
  std::vector<Waiver> applied;  ///< Each for one rule, in the order of their first findings.
  std::vector<Waiver> unused;   ///< As they were given.
  std::vector<Finding> unwaived;
};

/// A finding takes a waiver for its instance before one for its rule, and that before a pattern.
WaiverMatch match_waivers(const std::vector<Waiver>& waivers, const std::vector<Finding>& findings);

}  // namespace stepdb::archive
