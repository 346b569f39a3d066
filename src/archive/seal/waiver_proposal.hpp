#pragma once

#include <string>
#include <string_view>

#include "archive/seal/waivers.hpp"
#include "rules/validation/report.hpp"

namespace stepdb::archive {

/// Why a published rule is known to refuse sound models; "" if it is not. `rule_text` tells the
/// editions that have the flaw from those that do not.
std::string_view known_defect(std::string_view schema_name, std::string_view rule,
                              std::string_view rule_text);

/// The waiver file that lets a model pass: the waivers that applied, and one for each other rule
/// with findings, under a comment that shows the first of them.
std::string propose_waivers(const rules::Report& report, const WaiverMatch& match);

}  // namespace stepdb::archive
