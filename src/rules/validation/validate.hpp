#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/progress.hpp"
#include "rules/validation/report.hpp"

namespace stepdb::mapping {
struct Population;
}

namespace stepdb::store {
class Connection;
struct StoredModel;
}  // namespace stepdb::store

namespace stepdb::rules {

/// Which checks to make. A pattern is a rule's name ("direction.wr1") or the part before its dot
/// ("direction"), in any letter case, and may have the wildcards * and ?.
struct Selection {
  std::vector<std::string> rules;  ///< Patterns; empty for every rule.
  std::vector<std::string> skipped_rules;
  std::vector<FindingKind> kinds;  ///< Empty for every kind.
  std::vector<FindingKind> skipped_kinds;

  bool includes(FindingKind kind, const std::string& rule) const;
  bool includes_all() const;
};

/// Whether a pattern, as in Selection, names a rule.
bool matches_rule(const std::string& pattern, const std::string& rule);

struct ValidationOptions {
  Selection selection;
  bool lists_unknown = false;   ///< Gives each UNKNOWN a finding, besides counting it.
  bool is_literal = false;      ///< These two are the evaluator's Options.
  std::uint64_t max_steps = 0;  ///< 0 for a bound that suits the model.
  unsigned threads = 0;         ///< 0 for one on each core. The report does not depend on it.
};

/// Checks a model against all of its schema, which was compiled at Depth::everything. Throws a
/// usage error if a pattern of Selection::rules names nothing.
Report validate(const mapping::Population& population, std::string model_name,
                const ValidationOptions& options = {}, const Progress& progress = {});

/// Loads a stored model and validates it. Changes nothing.
Report validate(store::Connection& repository, const store::StoredModel& model,
                const ValidationOptions& options = {}, const Progress& progress = {});

/// Makes a complete report's findings the model's stored ones, and sets its status and logs that,
/// in the caller's transaction if there is one. A sealed model keeps its findings and its status.
void store_report(store::Connection& repository, const store::StoredModel& model,
                  const Report& report);

}  // namespace stepdb::rules
