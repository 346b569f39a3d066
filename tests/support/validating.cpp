#include "support/validating.hpp"

#include "mapping/population.hpp"

namespace stepdb::testing {

Report validate_text(std::shared_ptr<const express::Schema> schema, std::string text,
                     const ValidationOptions& options) {
  const Input input = Input::from_memory("m.stp", std::move(text));
  return rules::validate(
      mapping::read_population(input, part21::survey(input, {}), {}, std::move(schema)), "m",
      options);
}

std::string summary_of(const Report& report) {
  std::string summary;
  for (const Finding& finding : report.findings) {
    summary += (summary.empty() ? "" : " ") + finding.rule;
    if (finding.instance) summary += '#' + std::to_string(*finding.instance);
    if (finding.outcome != Outcome::violated)
      summary += finding.outcome == Outcome::unknown ? '?' : '!';
  }
  return summary;
}

}  // namespace stepdb::testing
