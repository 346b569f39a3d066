#include "archive/verify/verify.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "archive/seal/attachments.hpp"
#include "archive/seal/canonical.hpp"
#include "archive/seal/seal.hpp"
#include "archive/signature/attest.hpp"
#include "archive/signature/signatures.hpp"
#include "archive/verify/check_repository.hpp"
#include "archive/verify/compare_rows.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "store/errors.hpp"
#include "store/ledger/bound_parts.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/snapshot.hpp"
#include "store/sources/original.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

Damage changed_fact(const StoredModel& model, const std::string& name, const std::string& stored,
                    const std::string& logged) {
  if (name == "pieces") return damage_to(model, DamageKind::pieces, "step_original has changed");
  if (name == "findings")
    return damage_to(model, DamageKind::findings, "its findings have changed");
  if (name == "measures")
    return damage_to(model, DamageKind::measures, "its measures have changed");
  if (name == "signatures") {
    return damage_to(model, DamageKind::signature,
                     fmt::format("it has {}, but the log has {}",
                                 counted(parse_unsigned(stored).value_or(0), "signature"),
                                 logged.empty() ? "none" : logged));
  }
  if (name == "seal")
    return damage_to(model, DamageKind::seal, "its seal is not the one in the log");
  return damage_to(model, DamageKind::record,
                   fmt::format("its {} is '{}', but the log has '{}'", name, stored, logged));
}

/// Checks models one after another, and each schema once.
class ModelChecker {
 public:
  ModelChecker(store::Connection& repository, std::vector<Damage>& damages,
               const Progress& progress)
      : repository_(repository), damages_(damages), progress_(progress), rows_(repository) {}

  void check(const StoredModel& model) {
    // Kept apart, so that asking about them does not cost more with every damaged model.
    std::vector<Damage> found;
    const auto attempt = [&](DamageKind kind, const char* what, const std::function<void()>& work) {
      return run_check(found, damage_to(model, kind, what), work);
    };
    attempt(DamageKind::log, "its entries in the log", [&] { check_facts(model, found); });
    std::optional<Input> original;
    attempt(DamageKind::original, "its original",
            [&] { original = store::original_of(repository_, model); });

    const auto [schema, is_new] = has_text_.try_emplace(model.schema_id);
    if (is_new) schema->second = check_schema(repository_, model.schema_id, damages_);
    if (!schema->second)
      found.push_back(damage_to(model, DamageKind::schema, "its schema is damaged"));

    if (original && schema->second) {
      attempt(DamageKind::tables, "its tables", [&] {
        rows_.compare(model, reading_of(repository_, model, *original), found, progress_);
      });
    }
    const bool can_read_tables = schema->second && !has_damage(found, DamageKind::tables);
    attempt(DamageKind::seal, "its seal", [&] { check_seal(model, can_read_tables, found); });
    attempt(DamageKind::attachment, "an attachment", [&] {
      for (const Attachment& each : load_attachments(repository_, model))
        store::read_attachment(repository_, each, [](std::string_view) {});
    });
    attempt(DamageKind::signature, "its signatures", [&] { check_signatures(model, found); });
    damages_.insert(damages_.end(), found.begin(), found.end());
  }

 private:
  void check_facts(const StoredModel& model, std::vector<Damage>& found) {
    const std::vector<LogEntry> entries = store::load_log(repository_, model.id);
    if (entries.empty()) throw store::damage("there are none");
    for (const LogEntry& entry : entries) {
      if (!entry.is_intact()) throw store::damage("they have changed");
    }
    if (obstacle_to([&] { store::load_findings(repository_, model); })) {
      return found.push_back(changed_fact(model, "findings", "", ""));
    }
    if (obstacle_to([&] { store::load_measures(repository_, model); })) {
      return found.push_back(changed_fact(model, "measures", "", ""));
    }
    store::Facts logged = store::logged_facts(repository_, model.id);
    store::Facts stored = store::facts_of(repository_, model, store::FactScope::all);
    for (const auto& [name, value] : logged) stored.try_emplace(name);
    for (const auto& [name, value] : stored) {
      if (value != logged[name]) found.push_back(changed_fact(model, name, value, logged[name]));
    }
  }

  void check_seal(const StoredModel& model, bool can_read_tables, std::vector<Damage>& found) {
    const std::optional<Seal> seal = load_seal(repository_, model);
    if (!seal) return;
    const auto require = [&](DamageKind kind, bool holds, const std::string& message) {
      if (!holds) found.push_back(damage_to(model, kind, message));
      return holds;
    };
    if (!require(DamageKind::seal, sha256(seal_text(*seal)) == seal->sha256,
                 "its seal has changed")) {
      return;
    }
    store::Facts facts = store::facts_of(repository_, model, store::FactScope::binding);
    require(DamageKind::seal, model.sha256 == seal->original_sha256,
            "its original is not the sealed one");
    require(DamageKind::seal, facts["schema_sha256"] == seal->schema_sha256,
            "its schema is not the sealed one");
    require(DamageKind::findings, facts["findings"] == seal->findings_sha256,
            "its findings are not the sealed ones");
    require(DamageKind::record, facts["sound"] == (seal->sound ? std::to_string(*seal->sound) : ""),
            "its soundness is not the sealed one");
    require(DamageKind::measures,
            !seal->measures_sha256 ||
                sha256(store::load_measures(repository_, model)) == *seal->measures_sha256,
            "its measures are not the sealed ones");
    const std::optional<std::string> changed_list = changed_list_of(repository_, model, *seal);
    require(DamageKind::seal, !changed_list,
            fmt::format("its {} are not the sealed ones", changed_list.value_or("")));
    if (!changed_list) check_parts(model, *seal, found);
    if (!can_read_tables) return;
    require(DamageKind::tables, tables_sha256(repository_, model, progress_) == seal->tables_sha256,
            "its tables do not hold what was sealed");
  }

  /// What the parts hold is for their own checks.
  void check_parts(const StoredModel& model, const Seal& seal, std::vector<Damage>& found) {
    std::set<std::string> checked;
    for (const BoundPart& part : seal.parts) {
      if (!checked.insert(part.original_sha256).second) continue;
      if (store::select_integer(repository_.database(),
                                "SELECT 1 FROM step_model m JOIN step_seal s ON s.model = m.id"
                                " WHERE m.sha256 = ?1 AND ?2 IN ('', s.sha256)",
                                part.original_sha256, part.seal_sha256))
        continue;
      found.push_back(
          damage_to(model, DamageKind::seal,
                    fmt::format("its part '{}' is missing, or has another seal", part.reference)));
    }
  }

  void check_signatures(const StoredModel& model, std::vector<Damage>& found) {
    const std::size_t before = found.size();
    std::size_t number = 0;
    for (const Signature& signature : load_signatures(repository_, model)) {
      const std::string flaw = check_signature(signature, repository_, model).verdict.flaw;
      ++number;
      if (flaw.empty()) continue;
      found.push_back(damage_to(model, DamageKind::signature,
                                fmt::format("its signature {} is broken: {}", number, flaw)));
    }
    if (found.size() == before && !has_intact_signature_rows(repository_, model))
      throw store::damage("they have changed");
  }

  store::Connection& repository_;
  std::vector<Damage>& damages_;
  const Progress& progress_;
  RowComparer rows_;
  std::map<std::int64_t, bool> has_text_;
};

void check_log(store::Connection& repository, bool lists_lost_models, Verification& result) {
  const std::vector<LogEntry> log = store::load_log(repository);
  result.log_entries = log.size();
  if (!log.empty()) result.log_head = log.back().hash;
  check_chain(repository, log, result.damages);
  if (!lists_lost_models) return;
  for (const LogEntry& entry : lost_models(repository, log)) {
    result.damages.push_back({DamageKind::record, "it was never removed, but step_model lacks it",
                              entry.model.value_or(0), entry.label});
  }
}

/// Keeps one model and the parts that it binds; if asked, also the signed assemblies that bind it.
void narrow_to(std::int64_t id, bool with_vouchers, store::Connection& repository,
               std::vector<StoredModel>& models) {
  std::set<std::int64_t> kept = {id};
  // Whatever is in the way here is found by the model's own checks.
  obstacle_to([&] {
    for (const StoredModel& model : models) {
      if (model.id != id && (!with_vouchers || load_signatures(repository, model).empty()))
        continue;
      for (const StoredModel& part : store::bound_models(repository, model)) {
        if (model.id == id) kept.insert(part.id);
        if (part.id == id) kept.insert(model.id);
      }
    }
  });
  std::erase_if(models, [&](const StoredModel& model) { return !kept.contains(model.id); });
}

}  // namespace

Verification verify(store::Connection& repository, std::optional<std::int64_t> only,
                    const Progress& progress, const TrustedCertificates* trusted) {
  const store::Snapshot one_state(repository);
  Verification result;
  std::vector<Damage>& damages = result.damages;
  if (progress) progress("checking the file", 0, 1);
  check_integrity(repository, damages, result.warnings);
  run_check(damages, {DamageKind::definition, "the definitions"},
            [&] { result.missing_triggers = check_definitions(repository, damages); });
  run_check(damages, {DamageKind::definition, "the repository's own tables"},
            [&] { check_storage_classes(repository, damages); });
  run_check(damages, {DamageKind::log, "the log"}, [&] { check_log(repository, !only, result); });
  run_check(damages, {DamageKind::record, "step_model"},
            [&] { result.models = repository.models(); });
  if (only) {
    narrow_to(*only, trusted != nullptr, repository, result.models);
  } else {
    run_check(damages, {DamageKind::stray, "the search for stray rows"},
              [&] { check_strays(repository, result.models, damages); });
  }
  ModelChecker checker(repository, damages, progress);
  for (const StoredModel& model : result.models) checker.check(model);
  // Views follow from the schemas, the types and the tables, so damage to those would show twice.
  if (!has_damage(damages, DamageKind::schema) && !has_damage(damages, DamageKind::dictionary) &&
      !has_damage(damages, DamageKind::type) && !has_damage(damages, DamageKind::definition)) {
    run_check(damages, {DamageKind::schema, "the schemas"},
              [&] { check_views_anew(repository, damages); });
  }
  if (trusted != nullptr) {
    run_check(damages, {DamageKind::signature, "the signatures"},
              [&] { result.attestations = attest(repository, result, *trusted); });
  }
  return result;
}

std::vector<Damage> verify_model(store::Connection& repository, const StoredModel& model,
                                 const Progress& progress) {
  const store::Snapshot one_state(repository);
  std::vector<Damage> damages;
  ModelChecker(repository, damages, progress).check(model);
  return damages;
}

void require_intact(store::Connection& repository, const StoredModel& model, std::string_view done,
                    const Progress& progress) {
  const std::vector<Damage> damages = verify_model(repository, model, progress);
  if (damages.empty()) return;
  throw Error(Failure::refused, codes::damaged,
              fmt::format("a damaged model cannot be {}: {}; repair it first", done,
                          to_string(damages.front())),
              {repository.path()});
}

}  // namespace stepdb::archive
