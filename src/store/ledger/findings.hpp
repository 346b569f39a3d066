#pragma once

#include <string_view>
#include <vector>

#include "stepdb/base/finding.hpp"
#include "store/connection.hpp"

namespace stepdb::store {

/// Whether only reading the file can give this finding, so that validation takes it over as it is.
inline bool comes_from_reading(const Finding& finding) {
  return finding.kind == FindingKind::syntax || finding.kind == FindingKind::header;
}

/// A model's stored findings, in order.
std::vector<Finding> load_findings(Connection& repository, const StoredModel& model);

/// Only those that come from reading.
std::vector<Finding> load_reading_findings(Connection& repository, const StoredModel& model);

/// Makes `findings` all of a model's findings, in the caller's transaction. UNKNOWN outcomes are
/// not stored.
void replace_findings(Connection& repository, const StoredModel& model,
                      const std::vector<Finding>& findings);

void set_status(Connection& repository, const StoredModel& model, Status status);

}  // namespace stepdb::store
