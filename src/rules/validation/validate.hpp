#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "measure/subject.hpp"
#include "rules/validation/report.hpp"
#include "stepdb/monitor.hpp"
#include "stepdb/stored_model.hpp"

namespace stepdb::rules {

/// Whether a pattern, as in Selection, names a rule.
bool matches_rule(const std::string& pattern, const std::string& rule);

/// Checks a model against all of its schema, which was compiled at Depth::everything. Throws a
/// usage error if a pattern of Selection::rules names nothing. `find_subject` is asked only if the
/// options call for measures.
Report validate(const mapping::Population& population, std::string model_name,
                const ValidationOptions& options = {}, const Progress& progress = {},
                const measure::SubjectFinder& find_subject = measure::subject_alone);

/// Loads a stored model and validates it. Changes nothing.
Report validate(store::Connection& repository, const StoredModel& model,
                const ValidationOptions& options = {}, const Progress& progress = {});

/// Stores a complete report's findings, verdict and any measures as the model's, and logs that, in
/// the caller's transaction if there is one. A sealed model keeps what it has.
void store_report(store::Connection& repository, const StoredModel& model, const Report& report);

}  // namespace stepdb::rules
