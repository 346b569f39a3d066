#pragma once

#include <map>
#include <string>
#include <vector>

#include "rules/evaluator.hpp"
#include "stepdb/validation.hpp"
#include "structure/structure.hpp"

namespace stepdb::rules {

/// By the name of each global rule that is violated, the instances that it blames.
using Offenders = std::map<std::string, std::vector<Index>>;

/// Gives each of the report's findings its severity and its part, and fills in Report::reasons. The
/// general means decide first, then the built-in exceptions, then the user's severities. A finding
/// that is not about conformance comes with the severity that it has where a product uses it.
/// Adds the findings of hidden_errors.hpp.
void rank_findings(Report& report, const Context& context, const structure::Structure& structure,
                   const Offenders& offenders, const ValidationOptions& options);

/// For a report that was read from a repository, which does not keep Report::reasons: those of the
/// built-in exceptions that could have given its findings their severities.
void recall_reasons(Report& report);

}  // namespace stepdb::rules
