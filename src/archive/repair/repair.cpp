#include "archive/repair/repair.hpp"

#include <fmt/format.h>

#include "archive/repair/pages.hpp"
#include "archive/repair/rebuild.hpp"
#include "archive/seal/sealing.hpp"
#include "archive/verify/compare_rows.hpp"
#include "archive/verify/definitions.hpp"
#include "archive/verify/savepoint.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "store/errors.hpp"
#include "store/ledger/checksums.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/sources/original.hpp"
#include "store/views/ready_views.hpp"
#include "store/views/views.hpp"

namespace stepdb::archive {
namespace {

/// One repair, inside its transaction. What others rest on is mended first, so each stage looks
/// for damage again.
class Repairer {
 public:
  Repairer(store::Connection& repository, std::optional<std::int64_t> only,
           const Progress& progress)
      : repository_(repository),
        database_(repository.database()),
        only_(only),
        progress_(progress) {}

  void run(Verification found) {
    found_ = std::move(found);
    if (has(DamageKind::definition)) {
      attempt([&] { mend_own_definitions(repository_); });
      look_again();
    }
    if (mend_from_log_and_schemas()) look_again();
    if (can_rebuild_all() && discard_shared_damage()) look_again();
    for (const store::StoredModel& model : found_.models) mend_model(model);
    attempt([&] { mend_views(); });
    attempt([&] { mend_own_definitions(repository_); });
  }

 private:
  bool has(DamageKind part, std::optional<std::int64_t> model_id = std::nullopt) const {
    return has_damage(found_.damages, part, model_id);
  }

  void look_again() { found_ = verify(repository_, only_, progress_); }

  /// A step that cannot be finished leaves nothing behind.
  bool attempt(const std::function<void()>& step) {
    Savepoint savepoint(repository_);
    if (obstacle_to(step)) return false;
    savepoint.keep();
    return true;
  }

  bool can_rebuild_all() const {
    return !only_ && !has(DamageKind::original) && !has(DamageKind::schema) &&
           !has(DamageKind::record) && !has(DamageKind::log);
  }

  bool mend_from_log_and_schemas() {
    bool has_mended = false;
    for (const Damage& damage : found_.damages) {
      // A log that is cut short would turn a sealed model back into what it was before.
      if (damage.part == DamageKind::record && damage.model_id != 0 && !has(DamageKind::log)) {
        has_mended |= attempt([&] { mend_record(repository_, damage.model_id); });
      } else if (damage.part == DamageKind::dictionary && !has(DamageKind::schema)) {
        has_mended |= attempt([&] { mend_dictionary(repository_, std::stoll(damage.object)); });
      }
    }
    return has_mended;
  }

  /// Deletes damaged types, tables and rows. The models that used them are then found damaged.
  bool discard_shared_damage() {
    bool has_discarded = false;
    for (const Damage& damage : found_.damages) {
      if (damage.part == DamageKind::type && !damage.object.empty()) {
        has_discarded |= attempt([&] {
          database_.exec(
              fmt::format("DELETE FROM step_type_entity WHERE type = {0};"
                          "DELETE FROM step_type WHERE id = {0}",
                          damage.object));
        });
      } else if (damage.part == DamageKind::definition && damage.object.starts_with('_')) {
        has_discarded |= attempt(
            [&] { database_.exec("DROP TABLE IF EXISTS " + store::sql_name(damage.object)); });
      }
    }
    if (has(DamageKind::stray)) has_discarded |= attempt([&] { discard_strays(); });
    return has_discarded;
  }

  void discard_strays() {
    for (const std::string& table : row_tables(database_)) {
      for (const std::string& condition : stray_conditions(table, found_.models)) {
        database_.exec(fmt::format("DELETE FROM {} WHERE {}", store::sql_name(table), condition));
      }
    }
    for (const char* table : {"step_entity", "step_supertype", "step_attribute", "step_type"}) {
      database_.exec(
          fmt::format("DELETE FROM {} WHERE schema NOT IN (SELECT id FROM step_schema)", table));
    }
    for (const char* table : {"step_envelope", "step_finding"}) {
      database_.exec(
          fmt::format("DELETE FROM {} WHERE model NOT IN (SELECT id FROM step_model)", table));
    }
    database_.exec("DELETE FROM step_type_entity WHERE type NOT IN (SELECT id FROM step_type)");
  }

  void mend_model(store::StoredModel model) {
    for (const DamageKind needed :
         {DamageKind::log, DamageKind::record, DamageKind::original, DamageKind::schema}) {
      if (has(needed, model.id)) return;
    }
    const auto mend = [&](DamageKind part, const char* summary,
                          const std::function<store::Facts()>& step) {
      if (!has(part, model.id)) return;
      attempt(
          [&] { store::append_log(repository_, store::Action::repair, model, summary, step()); });
    };
    mend(DamageKind::pieces, "its original was compressed again", [&] {
      replace_original(repository_, model, store::original_of(repository_, model));
      return store::Facts{{"pieces", store::pieces_checksum(database_, model.id)}};
    });
    mend(DamageKind::tables, "its tables were rebuilt from its original", [&] {
      rewrite_model(repository_, model, reading(model), progress_);
      return store::Facts();
    });
    mend(DamageKind::findings, "its findings were made anew", [&] { return mend_findings(model); });
  }

  store::Reading reading(const store::StoredModel& model) {
    return reading_of(repository_, model, store::original_of(repository_, model));
  }

  /// Findings come from reading the original and validating it. That may have been done with the
  /// code page given or guessed, and only a guess is a finding.
  store::Facts mend_findings(const store::StoredModel& model) {
    const std::string logged = store::logged_facts(repository_, model.id)["findings"];
    store::Reading source = reading(model);
    source.schema = repository_.schema_of(model, express::Depth::everything);
    std::vector<Finding> findings;
    for (const std::string& encoding : {model.encoding, std::string()}) {
      source.options.encoding = encoding;
      source.survey = part21::survey(source.input, source.options);
      if (source.survey.encoding != model.encoding) break;
      findings = findings_of(model, source);
      if (sha256(store::findings_text(findings)) == logged) {
        store::replace_findings(repository_, model, findings);
        return {};
      }
    }
    if (model.status == "sealed") throw store::damage("this stepdb does not find what was sealed");
    // Another version of the program validated it, so it has to be validated again.
    std::erase_if(findings,
                  [](const Finding& finding) { return !store::comes_from_reading(finding); });
    store::replace_findings(repository_, model, findings);
    store::set_status(repository_, model, "imported");
    return store::facts_of(repository_, model, store::FactScope::verdict);
  }

  std::vector<Finding> findings_of(const store::StoredModel& model, const store::Reading& source) {
    if (model.status == "imported") {
      store::TypeIds type_ids(repository_, model.schema_id);
      store::RowMapper mapper(source, model, type_ids);
      for (store::RowBatch batch; mapper.next(batch);) continue;
      return mapper.findings();
    }
    const rules::Report report = rules::validate(
        mapping::read_population(source.input, source.survey, source.options, source.schema),
        model.name, {}, progress_);
    return model.status == "sealed" ? findings_to_waive(report) : report.findings;
  }

  void mend_views() {
    for (const Damage& damage : found_.damages) {
      if (damage.part != DamageKind::view) continue;
      database_.exec("DROP VIEW IF EXISTS " + store::sql_name(damage.object));
      store::record_views(database_, {{damage.object, std::nullopt}});
    }
    // A view that has lost its checksum gets one by being made again.
    const store::ReadyViews ready = store::ready_views();
    for (const std::string& name :
         store::select_texts(database_,
                             "SELECT name FROM sqlite_master WHERE type = 'view'"
                             " AND name NOT IN (SELECT name FROM step_view)")) {
      if (ready.statements.contains(name) || ready.needs.contains(name) ||
          store::select_integer(database_, "SELECT 1 FROM step_entity WHERE name = ?", name)) {
        database_.exec("DROP VIEW " + store::sql_name(name));
      }
    }
    store::refresh_all_views(repository_);
  }

  store::Connection& repository_;
  SQLite::Database& database_;
  std::optional<std::int64_t> only_;
  const Progress& progress_;
  Verification found_;
};

}  // namespace

Repair repair(store::Connection& repository, std::optional<std::int64_t> only,
              const Progress& progress) {
  const Verification before = verify(repository, only, progress);
  if (before.damages.empty() && before.missing_triggers == 0) return {before, before};
  if (has_damage(before.damages, DamageKind::file) && obstacle_to([&] { salvage(repository); })) {
    return {before, verify(repository, only, progress)};
  }

  store::Transaction transaction(repository);
  const Verification found = verify(repository, only, progress);
  // Writing to structures that are still broken could spread the damage.
  if (has_damage(found.damages, DamageKind::file)) return {before, found};
  Repairer(repository, only, progress).run(found);
  Verification after = verify(repository, only, progress);
  if (after.damages == before.damages && after.missing_triggers == before.missing_triggers) {
    return {before, before};
  }
  const bool is_logged = !obstacle_to([&] {
    store::append_log(
        repository, store::Action::repair, std::nullopt,
        fmt::format("found {} and {}; {} left", counted(before.damages.size(), "fault"),
                    counted(before.missing_triggers, "missing trigger"),
                    counted(after.damages.size(), "fault")));
  });
  if (is_logged) {
    ++after.log_entries;
    after.log_head = store::load_log(repository).back().hash;
  }
  transaction.commit();
  return {before, after};
}

}  // namespace stepdb::archive
