#include "archive/repair/repairer.hpp"

#include <set>

#include <SQLiteCpp/Savepoint.h>
#include <fmt/format.h>

#include "archive/repair/rebuild.hpp"
#include "archive/repair/spares.hpp"
#include "archive/seal/members.hpp"
#include "archive/seal/sealing.hpp"
#include "archive/verify/compare_rows.hpp"
#include "archive/verify/definitions.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "measure/measure.hpp"
#include "store/derived/derived_rows.hpp"
#include "store/errors.hpp"
#include "store/ledger/bound_parts.hpp"
#include "store/ledger/checksums.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/migrations.hpp"
#include "store/reading/load.hpp"
#include "store/sources/original.hpp"
#include "store/sql.hpp"
#include "store/views/views.hpp"

namespace stepdb::archive {
namespace {

/// What others rest on is repaired first, so each stage looks for damage again.
class Repairer {
 public:
  Repairer(store::Connection& repository, const RepairJob& job)
      : repository_(repository), database_(repository.database()), job_(job) {}

  void run(Verification found) {
    found_ = std::move(found);
    if (has(DamageKind::definition)) {
      attempt([&] { rebuild_own_definitions(repository_); });
      look_again();
    }
    if (take_shared_parts()) look_again();
    // Twice, since a schema's dictionary is checked only once a model that uses it is back.
    for (int round = 0; round < 2 && rebuild_from_log_and_schemas(); ++round) look_again();
    if (take_models_parts()) look_again();
    if (drop_changed_folders()) look_again();
    if (can_rebuild_all() && discard_shared_damage()) look_again();
    for (const StoredModel& model : found_.models) repair_model(model);
    attempt([&] { rebuild_views(); });
    attempt([&] { rebuild_own_definitions(repository_); });
  }

 private:
  bool has(DamageKind kind, std::optional<std::int64_t> model_id = std::nullopt) const {
    return has_damage(found_.damages, kind, model_id);
  }

  void look_again() { found_ = verify(repository_, job_.only, job_.progress); }

  /// A step that cannot be finished leaves nothing behind.
  bool attempt(const std::function<void()>& step) {
    SQLite::Savepoint savepoint(database_, "step");
    if (obstacle_to(step)) return false;
    savepoint.release();
    return true;
  }

  /// For a step that says whether it had anything to do.
  bool attempt_to_take(const std::function<bool()>& step) {
    bool has_taken = false;
    return attempt([&] { has_taken = step(); }) && has_taken;
  }

  /// The log, since it says what everything else must be, and then the schemas' text.
  bool take_shared_parts() {
    bool has_taken = false;
    std::vector<SchemaSource> sources;
    for (const Spare& spare : job_.spares) {
      has_taken |= attempt_to_take(
          [&] { return take_log_entries(repository_, *spare.repository, spare.is_copy); });
      sources.push_back(schemas_of(*spare.repository));
    }
    sources.push_back(schemas_at_hand(job_.schema_library));
    if (has_taken) look_again();
    std::set<std::int64_t> models;
    for (const Damage& damage : found_.damages) {
      if (damage.model_id != 0) models.insert(damage.model_id);
    }
    for (const std::int64_t model : models) {
      for (const SchemaSource& source : sources) {
        has_taken |= attempt_to_take([&] { return take_schema(repository_, model, source); });
      }
    }
    return has_taken;
  }

  bool take_models_parts() {
    bool has_taken = false;
    for (const StoredModel& model : found_.models) {
      for (const Spare& spare : job_.spares) {
        const auto take = [&](DamageKind kind, auto part) {
          if (!has(kind, model.id)) return;
          has_taken |= attempt_to_take([&] { return part(repository_, model, *spare.repository); });
        };
        take(DamageKind::original, take_original);
        take(DamageKind::seal, take_seal);
        take(DamageKind::findings, take_findings);
        take(DamageKind::measures, take_measures);
        take(DamageKind::record, take_history);
        // A damaged seal may have hidden which attachments there are.
        for (const DamageKind kind : {DamageKind::attachment, DamageKind::seal})
          take(kind, take_attachments);
        take(DamageKind::signature, take_signatures);
      }
    }
    return has_taken;
  }

  bool drop_changed_folders() {
    bool has_dropped = false;
    for (const StoredModel& model : found_.models) {
      if (!has(DamageKind::record, model.id) || has(DamageKind::log)) continue;
      has_dropped |= attempt_to_take([&] {
        if (!drop_changed_folder(repository_, model)) return false;
        store::append_log(repository_, store::Action::repair, model,
                          "the folder that it came from was given up",
                          {{"folder", ""}, {"known_files", ""}});
        return true;
      });
    }
    return has_dropped;
  }

  bool can_rebuild_all() const {
    return !job_.only && !has(DamageKind::original) && !has(DamageKind::schema) &&
           !has(DamageKind::record) && !has(DamageKind::log);
  }

  bool rebuild_from_log_and_schemas() {
    bool has_rebuilt = false;
    for (const Damage& damage : found_.damages) {
      // A log that is cut short would turn a sealed model back into what it was before.
      if (damage.kind == DamageKind::record && damage.model_id != 0 && !has(DamageKind::log)) {
        has_rebuilt |= attempt([&] { rebuild_record(repository_, damage.model_id); });
      } else if (damage.kind == DamageKind::dictionary && !has(DamageKind::schema)) {
        has_rebuilt |= attempt([&] { rebuild_dictionary(repository_, std::stoll(damage.object)); });
      }
    }
    return has_rebuilt;
  }

  /// Deletes damaged types, tables and rows. The models that used them are then found damaged.
  bool discard_shared_damage() {
    bool has_discarded = false;
    for (const Damage& damage : found_.damages) {
      if (damage.kind == DamageKind::type && !damage.object.empty()) {
        has_discarded |= attempt([&] {
          database_.exec(
              fmt::format("DELETE FROM step_type_entity WHERE type = {0};"
                          "DELETE FROM step_type WHERE id = {0}",
                          damage.object));
        });
      } else if (damage.kind == DamageKind::definition && damage.object.starts_with('_')) {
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
    for (const char* table : {"step_envelope", "step_finding", "step_measure_row", "step_folder"}) {
      if (!database_.tableExists(table)) continue;
      database_.exec(
          fmt::format("DELETE FROM {} WHERE model NOT IN (SELECT id FROM step_model)", table));
    }
    for (const std::string_view table : store::derived_tables) {
      if (!store::has_derived_tables(repository_)) break;
      database_.exec(
          fmt::format("DELETE FROM {} WHERE _model NOT IN (SELECT id FROM step_model)", table));
    }
    // No model lacks anything, so these are the damaged rows whose true ones came from a spare.
    if (!job_.spares.empty() && !has(DamageKind::seal)) {
      database_.exec(
          "DELETE FROM step_original WHERE model NOT IN (SELECT id FROM step_model);"
          "DELETE FROM step_earlier_log WHERE model NOT IN (SELECT id FROM step_model);"
          "DELETE FROM step_seal WHERE model NOT IN (SELECT id FROM step_model);"
          "DELETE FROM step_waiver WHERE model NOT IN (SELECT model FROM step_seal)");
      if (repository_.format() >= store::format_with_verdicts) {
        database_.exec(
            "DELETE FROM step_bound_part WHERE model NOT IN (SELECT model FROM step_seal);"
            "DELETE FROM step_attachment WHERE model NOT IN (SELECT model FROM step_seal);"
            "DELETE FROM step_signature WHERE model NOT IN (SELECT model FROM step_seal)");
      }
    }
    database_.exec("DELETE FROM step_schema_file WHERE schema NOT IN (SELECT id FROM step_schema)");
    database_.exec("DELETE FROM step_type_entity WHERE type NOT IN (SELECT id FROM step_type)");
  }

  void repair_model(StoredModel model) {
    for (const DamageKind needed :
         {DamageKind::log, DamageKind::record, DamageKind::original, DamageKind::schema}) {
      if (has(needed, model.id)) return;
    }
    const auto rebuild = [&](DamageKind kind, const char* summary,
                             const std::function<store::Facts()>& step) {
      if (!has(kind, model.id)) return;
      attempt(
          [&] { store::append_log(repository_, store::Action::repair, model, summary, step()); });
    };
    rebuild(DamageKind::pieces, "its original was compressed again", [&] {
      replace_original(repository_, model, store::original_of(repository_, model));
      return store::Facts{{"pieces", store::pieces_checksum(database_, model.id)}};
    });
    rebuild(DamageKind::tables, "its tables were rebuilt from its original", [&] {
      rebuild_model(repository_, model, reading(model), job_.progress);
      return store::Facts();
    });
    rebuild(DamageKind::findings, "its findings were made anew",
            [&] { return rebuild_findings(model); });
    rebuild(DamageKind::measures, "its measures were made anew",
            [&] { return rebuild_measures(model); });
  }

  store::Reading reading(const StoredModel& model) {
    return reading_of(repository_, model, store::original_of(repository_, model));
  }

  /// Findings come from reading the original and validating it. That may have been done with the
  /// code page given or guessed, and only a guess is a finding. That names an option, as the
  /// importing program called it.
  store::Facts rebuild_findings(const StoredModel& model) {
    const std::string logged = store::logged_facts(repository_, model.id)["findings"];
    store::Reading source = reading(model);
    source.schema = repository_.schema_of(model, express::Depth::everything);
    store::StoredFindings findings;
    using Choice = std::pair<std::string, std::string>;
    std::vector<Choice> choices = {{model.encoding, ""}, {"", ""}};
    if (!job_.encoding_option.empty()) {
      choices.insert(choices.begin(),
                     {{model.encoding, job_.encoding_option}, {"", job_.encoding_option}});
    }
    for (const auto& [encoding, option_name] : choices) {
      source.options.encoding = encoding;
      source.options.encoding_option = option_name;
      source.survey = part21::survey(source.input, source.options);
      if (source.survey.encoding != model.encoding) continue;
      findings = findings_of(model, source);
      // Whether its last validation measured is not on record.
      if (sha256(store::findings_text(findings)) != logged) {
        std::erase_if(findings.list,
                      [](const Finding& finding) { return finding.kind == FindingKind::property; });
      }
      if (sha256(store::findings_text(findings)) == logged) {
        store::replace_findings(repository_, model, findings);
        return {};
      }
    }
    if (model.status == Status::sealed)
      throw store::damage("this stepdb does not find what was sealed");
    // Another version of the program validated it, so it has to be validated again.
    std::erase_if(findings.list, std::not_fn(store::comes_from_reading));
    store::replace_findings(repository_, model, {findings.list});
    store::set_status(repository_, model, Status::imported);
    store::set_soundness(repository_, model.id, std::nullopt);
    return store::facts_of(repository_, model, store::FactScope::verdict);
  }

  store::StoredFindings findings_of(const StoredModel& model, const store::Reading& source) {
    const bool was_ranked = model.is_sound.has_value();
    if (model.status == Status::imported && !was_ranked) {
      store::TypeIds type_ids(repository_, model.schema_id);
      store::RowMapper mapper(source, model, type_ids);
      for (store::RowBatch batch; mapper.next(batch);) continue;
      return {mapper.findings()};
    }
    ValidationOptions options{
        .measures = was_ranked && !store::logged_facts(repository_, model.id)["measures"].empty()};
    // Format 1 knew only the kinds that are about conformance.
    if (!was_ranked) {
      options.selection.skipped_kinds = {FindingKind::shape, FindingKind::property,
                                         FindingKind::practice};
    }
    Report report = rules::validate(
        mapping::read_population(source.input, source.survey, source.options, source.schema),
        model.name, options, job_.progress, [&](const mapping::Population& top) {
          return measure::subject_in(repository_, model, top, job_.progress);
        });
    if (const auto parts = store::load_bound_parts(repository_, model)) {
      store::Assemblies assemblies(repository_);
      for (Finding& finding : missing_file_findings(assemblies, model, *parts))
        report.findings.push_back(std::move(finding));
    }
    return {model.status == Status::sealed ? findings_to_seal(report) : report.findings,
            was_ranked};
  }

  store::Facts rebuild_measures(const StoredModel& model) {
    const std::string logged = store::logged_facts(repository_, model.id)["measures"];
    if (!logged.empty()) {
      const mapping::Population population =
          store::load_population(repository_, model, express::Depth::declarations, job_.progress);
      const measure::Subject subject =
          measure::subject_in(repository_, model, population, job_.progress);
      const std::string measures =
          store::measures_text(measure::measure(subject, {}, job_.progress).parts);
      if (sha256(measures) == logged) {
        store::replace_measures(repository_, model, measures);
        return {};
      }
      if (const auto seal = load_seal(repository_, model); seal && seal->measures_sha256)
        throw store::damage("this stepdb does not measure what was sealed");
    }
    store::replace_measures(repository_, model, "");
    return store::measure_facts(repository_, model);
  }

  void rebuild_views() {
    for (const Damage& damage : found_.damages) {
      if (damage.kind != DamageKind::view) continue;
      database_.exec("DROP VIEW IF EXISTS " + store::sql_name(damage.object));
      store::record_views(database_, {{damage.object, std::nullopt}});
    }
    // With its row in step_view, a view is ours to replace even if that row had been deleted.
    std::vector<store::ViewChange> expected = store::expected_views(repository_);
    if (expected.empty()) return;
    std::erase_if(expected, [](const store::ViewChange& view) { return !view.sql; });
    store::record_views(database_, expected);
    store::refresh_all_views(repository_);
  }

  store::Connection& repository_;
  SQLite::Database& database_;
  const RepairJob& job_;
  Verification found_;
};

/// An entry that follows a damaged one would still be out of the chain once a copy has put that
/// one right.
bool can_extend_log(store::Connection& repository) {
  const std::vector<LogEntry> log = store::load_log(repository);
  return !log.empty() && log.back().is_intact() &&
         log.back().id == store::last_log_id(repository.database());
}

}  // namespace

std::optional<Verification> repair_contents(store::Connection& repository, const RepairJob& job,
                                            const Verification& before) {
  store::Transaction transaction(repository);
  Repairer(repository, job).run(verify(repository, job.only, job.progress));
  Verification after = verify(repository, job.only, job.progress);
  if (after.damages == before.damages && after.missing_triggers == before.missing_triggers) {
    return std::nullopt;
  }
  obstacle_to([&] {
    if (!can_extend_log(repository)) return;
    // A file that was written anew has the current format, whichever its log ends with.
    const int logged_format = store::logged_format(repository.database());
    if (logged_format != 0 && logged_format < repository.format()) {
      store::log_migration(repository.database(), logged_format, repository.format());
      ++after.log_entries;
    }
    store::append_log(
        repository, store::Action::repair, std::nullopt,
        fmt::format("found {} and {}; {} left", counted(before.damages.size(), "fault"),
                    counted(before.missing_triggers, "missing trigger"),
                    counted(after.damages.size(), "fault")));
    ++after.log_entries;
    after.log_head = store::load_log(repository).back().hash;
  });
  transaction.commit();
  return after;
}

}  // namespace stepdb::archive
