#include "archive/seal/sealing.hpp"

#include <fmt/format.h>

#include "archive/seal/canonical.hpp"
#include "archive/verify/verify.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "rules/severity/rank.hpp"
#include "rules/validation/rule_names.hpp"
#include "store/guards.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/reading/load.hpp"

namespace stepdb::archive {
namespace {

Seal make_seal(store::Connection& repository, const SealResult& sealing,
               const std::vector<Finding>& findings, const Progress& progress) {
  const Report& report = sealing.report;
  Seal seal{.sealed_at = store::utc_now(repository.database()),
            .program = store::program_label(),
            .original_sha256 = sealing.model.sha256,
            .schema_name = report.schema,
            .schema_sha256 = report.schema_sha256,
            .schema_is_core = report.rests_on_core ? 1U : 0U,
            .instances = report.instances,
            .unknown_instances = report.unknown_instances,
            .evaluations = report.evaluations,
            .unknown_outcomes = report.unknown,
            .tables_sha256 = tables_sha256(repository, sealing.model, progress),
            .findings_sha256 = sha256(store::findings_text({findings, true})),
            .waivers_sha256 = sha256(waivers_text(sealing.match.applied)),
            .waivers = sealing.match.applied,
            .sound = report.is_sound() ? 1U : 0U,
            .measures_sha256 = sha256(store::load_measures(repository, sealing.model))};
  seal.sha256 = sha256(seal_text(seal));
  return seal;
}

/// The seal has only the severities that came of these, so the log says that they are a user's.
std::string own_ranking_text(const std::vector<SeverityRule>& severities) {
  constexpr std::size_t longest_list = 1000;
  std::vector<std::string> entries;
  entries.reserve(severities.size());
  for (const SeverityRule& each : severities) {
    entries.push_back(
        fmt::format("{} {}", Waiver{each.rule, each.instance}.subject(), name_of(each.severity)));
  }
  if (entries.empty()) return "";
  return "; ranked by the severities given: " + abbreviated(join(entries, ", "), longest_list);
}

}  // namespace

std::vector<Finding> findings_to_seal(const Report& report) {
  std::vector<Finding> findings = report.findings;
  std::erase_if(findings,
                [](const Finding& finding) { return finding.outcome == Outcome::unknown; });
  if (report.is_mostly_outside_core()) {
    findings.push_back(
        {codes::outside_core, FindingKind::entity, std::nullopt, 0,
         fmt::format("the built-in core has no rules for {} of {}", report.unknown_instances,
                     counted(report.instances, "instance")),
         Outcome::not_evaluated});
  }
  return findings;
}

SealResult seal_model(store::Connection& repository, const StoredModel& model,
                      const SealOptions& options, const Progress& progress) {
  SealResult sealing{model};
  // Validation takes longest and works in memory, so other programs may go on writing meanwhile.
  if (!store::is_sealed(repository, model)) {
    sealing.report = rules::validate(
        repository, model,
        {.max_steps = options.max_steps, .measures = true, .severities = options.severities},
        progress);
  }

  store::Transaction transaction(repository);
  require_intact(repository, repository.require_unchanged(model), "sealed", progress);
  sealing.seal = load_seal(repository, model);
  sealing.was_sealed_before = sealing.seal.has_value();
  if (sealing.was_sealed_before) return sealing;
  rules::store_report(repository, model, sealing.report);
  sealing.model.is_sound = sealing.report.is_sound();

  const std::vector<Finding> findings = findings_to_seal(sealing.report);
  sealing.match = match_waivers(options.waivers, findings, options.acceptance);
  if (sealing.match.unwaived.empty()) {
    if (findings != sealing.report.findings)
      store::replace_findings(repository, model, {findings, true});
    const Seal seal = make_seal(repository, sealing, findings, progress);
    store_seal(repository, model, seal);
    store::append_log(
        repository, store::Action::seal, model,
        fmt::format("under {}, with {} for {}{}", seal.schema_name,
                    counted(seal.waivers.size(), "waiver"), counted(findings.size(), "finding"),
                    own_ranking_text(options.severities)),
        store::facts_of(repository, model, store::FactScope::verdict));
    sealing.seal = seal;
    sealing.model.status = Status::sealed;
  }
  transaction.commit();
  return sealing;
}

Report sealed_report(store::Connection& repository, const StoredModel& model, const Seal& seal) {
  Report report{.model = model.name,
                .schema = seal.schema_name,
                .schema_sha256 = seal.schema_sha256,
                .rests_on_core = seal.schema_is_core != 0,
                .instances = seal.instances,
                .unknown_instances = seal.unknown_instances,
                .evaluations = seal.evaluations,
                .unknown = seal.unknown_outcomes,
                .findings = store::load_findings(repository, model).list,
                .is_ranked = seal.sound.has_value()};
  const auto schema = repository.schema_of(model, express::Depth::everything);
  if (report.is_ranked) rules::recall_reasons(report);
  report.rule_texts = rules::rule_texts(*schema, report.findings);
  if (seal.unknown_instances == 0) return report;
  store::InstanceReader reader(repository, model);
  for (const mapping::Instance& instance : reader.identify_all()) {
    for (const std::string& name : instance.type->unknown_names) ++report.unknown_entities[name];
  }
  return report;
}

}  // namespace stepdb::archive
