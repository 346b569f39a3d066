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

}  // namespace stepdb::archive
