#include "cli/output/flag_names.hpp"

#include <array>
#include <string_view>
#include <utility>

#include "base/text.hpp"

namespace stepdb::cli {

std::string with_flag_names(std::string message) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> flags = {{
      {"belongs in the schema option", "belongs after --schema"},
      {"the schema option", "--schema"},
      {"the encoding option", encoding_flag},
      {"the short-names option", "--short-names"},
      {"the strict option", "--strict"},
      {"the scope option", "--in"},
      {"the parts option", "--with-parts"},
      {"the attachments option", "--attach"},
      {"repair it first", "see 'stepdb verify --repair'"},
  }};
  for (const auto& [phrase, flag] : flags) replace_last(message, phrase, flag);
  return message;
}

void use_flag_names(std::vector<Finding>& findings) {
  for (Finding& finding : findings) {
    if (finding.kind == FindingKind::syntax)
      finding.message = with_flag_names(std::move(finding.message));
  }
}

}  // namespace stepdb::cli
