#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/archive.hpp"
#include "stepdb/base/finding.hpp"

namespace stepdb::archive {

/// Reads a waiver file: a subject and its reason on each line, and comments that start with '#'.
/// It may be in any encoding, but a reason is sealed for good, so one that is in doubt is refused.
std::vector<Waiver> parse_waivers(std::string_view bytes, const std::string& file_name);

/// The canonical form, which is also a waiver file: "subject: reason" on each line.
std::string waivers_text(const std::vector<Waiver>& waivers);

/// A finding takes a waiver for its instance before one for its rule, and that before a pattern.
/// `acceptance` becomes waivers for what is left, such that none covers a graver finding.
WaiverMatch match_waivers(const std::vector<Waiver>& waivers, const std::vector<Finding>& findings,
                          const std::optional<Acceptance>& acceptance = std::nullopt);

}  // namespace stepdb::archive
