#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "stepdb/base/finding.hpp"
#include "store/connection.hpp"

namespace stepdb::store {

/// Whether only reading the file can give this finding, so that validation takes it over as it is.
inline bool comes_from_reading(const Finding& finding) {
  return finding.kind == FindingKind::syntax || finding.kind == FindingKind::header;
}

/// All of a model's findings, in order.
struct StoredFindings {
  std::vector<Finding> list;
  /// Whether their severities and parts mean anything. Only validation gives those, and in format 1
  /// it did not.
  bool are_ranked = false;
};

StoredFindings load_findings(Connection& repository, const StoredModel& model);

/// Only those that come from reading, as reading gave them: not ranked.
std::vector<Finding> load_reading_findings(Connection& repository, const StoredModel& model);

/// In the caller's transaction. UNKNOWN outcomes are not stored.
void replace_findings(Connection& repository, const StoredModel& model,
                      const StoredFindings& findings);

void set_status(Connection& repository, const StoredModel& model, Status status);
void set_soundness(Connection& repository, std::int64_t model_id, std::optional<bool> is_sound);

}  // namespace stepdb::store
