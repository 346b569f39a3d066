#include "store/ledger/findings.hpp"

#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

std::vector<Finding> select_findings(Connection& repository, const StoredModel& model,
                                     const std::string& condition) {
  SQLite::Statement rows = prepare(repository.database(),
                                   "SELECT rule, kind, instance, line, message, outcome"
                                   " FROM step_finding WHERE model = ? " +
                                       condition + " ORDER BY id",
                                   model.id);
  std::vector<Finding> findings;
  while (rows.executeStep()) {
    const auto kind = finding_kind_named(rows.getColumn(1).getString());
    const auto outcome = outcome_named(rows.getColumn(5).getString());
    if (!kind || !outcome) throw damage("a finding of " + model.label() + " is unreadable");
    std::optional<std::uint64_t> instance;
    if (!rows.isColumnNull(2)) instance = rows.getColumn(2).getInt64();
    findings.push_back({rows.getColumn(0).getString(), *kind, instance,
                        static_cast<std::uint64_t>(rows.getColumn(3).getInt64()),
                        rows.getColumn(4).getString(), *outcome});
  }
  return findings;
}

}  // namespace

std::vector<Finding> load_findings(Connection& repository, const StoredModel& model) {
  return select_findings(repository, model, "");
}

std::vector<Finding> load_reading_findings(Connection& repository, const StoredModel& model) {
  return select_findings(repository, model, "AND kind IN ('syntax', 'header')");
}

void replace_findings(Connection& repository, const StoredModel& model,
                      const std::vector<Finding>& findings) {
  prepare(repository.database(), "DELETE FROM step_finding WHERE model = ?", model.id).exec();
  SQLite::Statement insert(repository.database(),
                           "INSERT INTO step_finding (model, rule, kind, instance, line, message,"
                           " outcome) VALUES (?, ?, ?, ?, nullif(?, 0), ?, ?)");
  for (const Finding& finding : findings) {
    if (finding.outcome == Outcome::unknown) continue;
    reset_with(insert, model.id, finding.rule, name_of(finding.kind), finding.instance,
               finding.line, finding.message, name_of(finding.outcome))
        .exec();
  }
}

void set_status(Connection& repository, const StoredModel& model, Status status) {
  prepare(repository.database(), "UPDATE step_model SET status = ? WHERE id = ?", name_of(status),
          model.id)
      .exec();
}

}  // namespace stepdb::store
