#include "store/ledger/findings.hpp"

#include <fmt/format.h>

#include "store/errors.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

/// `rank` gives the last two columns, the severity and the part.
StoredFindings select_findings(Connection& repository, const StoredModel& model,
                               std::string_view rank, std::string_view condition) {
  SQLite::Statement rows =
      prepare(repository.database(),
              fmt::format("SELECT rule, kind, instance, line, message, outcome, {}"
                          " FROM step_finding WHERE model = ? {} ORDER BY id",
                          rank, condition),
              model.id);
  StoredFindings findings;
  while (rows.executeStep()) {
    const auto text = [&](int column) { return rows.getColumn(column).getString(); };
    const auto kind = finding_kind_named(text(1));
    const auto outcome = outcome_named(text(5));
    const auto severity = severity_named(text(6));
    if (findings.list.empty()) findings.are_ranked = severity.has_value();
    const bool has_fitting_rank =
        findings.are_ranked ? severity.has_value() : rows.isColumnNull(6) && rows.isColumnNull(7);
    if (!kind || !outcome || !has_fitting_rank)
      throw damage("a finding of " + model.label() + " is unreadable");
    std::optional<std::uint64_t> instance;
    if (!rows.isColumnNull(2)) instance = rows.getColumn(2).getInt64();
    findings.list.push_back({text(0), *kind, instance,
                             static_cast<std::uint64_t>(rows.getColumn(3).getInt64()), text(4),
                             *outcome, severity.value_or(Severity::error), text(7)});
  }
  return findings;
}

}  // namespace

StoredFindings load_findings(Connection& repository, const StoredModel& model) {
  const bool has_ranks = repository.format() >= format_with_verdicts;
  return select_findings(repository, model, has_ranks ? "severity, part" : "NULL, NULL", "");
}

std::vector<Finding> load_reading_findings(Connection& repository, const StoredModel& model) {
  return select_findings(repository, model, "NULL, NULL", "AND kind IN ('syntax', 'header')").list;
}

void replace_findings(Connection& repository, const StoredModel& model,
                      const StoredFindings& findings) {
  prepare(repository.database(), "DELETE FROM step_finding WHERE model = ?", model.id).exec();
  // A repair comes before the migration, so it may write to a table without the last two columns.
  SQLite::Statement insert(
      repository.database(),
      fmt::format("INSERT INTO step_finding (model, rule, kind, instance, line, message, outcome{})"
                  " VALUES (?, ?, ?, ?, nullif(?, 0), ?, ?{})",
                  findings.are_ranked ? ", severity, part" : "",
                  findings.are_ranked ? ", ?, nullif(?, '')" : ""));
  for (const Finding& finding : findings.list) {
    if (finding.outcome == Outcome::unknown) continue;
    reset_with(insert, model.id, finding.rule, name_of(finding.kind), finding.instance,
               finding.line, finding.message, name_of(finding.outcome));
    if (findings.are_ranked) {
      bind_one(insert, 8, name_of(finding.severity));
      bind_one(insert, 9, finding.part);
    }
    insert.exec();
  }
}

void set_status(Connection& repository, const StoredModel& model, Status status) {
  prepare(repository.database(), "UPDATE step_model SET status = ? WHERE id = ?", name_of(status),
          model.id)
      .exec();
}

void set_soundness(Connection& repository, std::int64_t model_id, std::optional<bool> is_sound) {
  if (repository.format() < format_with_verdicts) return;
  prepare(repository.database(), "UPDATE step_model SET sound = ? WHERE id = ?", is_sound, model_id)
      .exec();
}

}  // namespace stepdb::store
