#include "archive/seal/sealing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "archive/seal/attachments.hpp"
#include "archive/seal/canonical.hpp"
#include "archive/seal/members.hpp"
#include "archive/signature/signatures.hpp"
#include "archive/verify/verify.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "rules/severity/rank.hpp"
#include "rules/validation/rule_names.hpp"
#include "stepdb/files.hpp"
#include "store/guards.hpp"
#include "store/ledger/bound_parts.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/reading/load.hpp"
#include "store/snapshot.hpp"

namespace stepdb::archive {
namespace {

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

Diagnostic left_out_warning(const std::string& start, const std::set<std::string>& names) {
  constexpr std::size_t longest_list = 400;
  return {Severity::warning,
          {},
          codes::left_out,
          start + ": " + abbreviated(join({names.begin(), names.end()}, ", "), longest_list)};
}

/// Seals one model, or with parts a model and all that it reaches.
class Sealer {
 public:
  Sealer(store::Connection& repository, const SealOptions& options, const Progress& progress)
      : repository_(repository),
        options_(options),
        progress_(progress),
        attachments_(attachments_at(options.attachments)) {
    if (options.signer) key_.emplace(*options.signer);
  }

  SealResult seal(const StoredModel& top) {
    plan(top);
    // Validation takes longest and works in memory, so other programs may go on writing meanwhile.
    for (Job& job : jobs_) validate(job);

    store::Transaction transaction(repository_);
    for (Job& job : jobs_) judge(job);
    SealResult& result = jobs_.back().result;
    if (result.seal) require_nothing_to_add(result.model, *result.seal);
    if (std::ranges::all_of(jobs_,
                            [](const Job& job) { return job.result.match.unwaived.empty(); })) {
      for (Job& job : jobs_) {
        if (!job.result.seal) make_seal(job);
      }
    }
    if (result.seal && key_) result.signature = sign_seal(repository_, top, *result.seal, *key_);
    if (!result.was_sealed_before) result.warnings = std::move(warnings_);
    if (const std::string doubt = result.signature && key_ ? key_->doubt() : ""; !doubt.empty()) {
      result.warnings.push_back({Severity::warning,
                                 {},
                                 codes::not_trusted,
                                 "the signature will not be trusted today: " + doubt});
    }
    transaction.commit();
    for (std::size_t part = 0; part + 1 < jobs_.size(); ++part)
      result.parts.push_back(std::move(jobs_[part].result));
    return std::move(result);
  }

 private:
  struct Job {
    SealResult result;
    std::vector<BoundPart> parts;
    std::vector<Finding> missing_files;
  };

  void plan(const StoredModel& top) {
    const store::Snapshot one_state(repository_);
    store::Assemblies assemblies(repository_);
    const structure::Assembly assembly = assemblies.of(top);
    std::vector<Member> members = members_of(assemblies, assembly);
    has_parts_ = members.size() > 1;
    warn_of_what_is_left_out(members);
    if (!options_.with_parts) return jobs_.push_back({{top}});
    for (const Diagnostic& doubt : assembly.diagnostics(structure::Assembly::Concern::parts)) {
      if (doubt.code == codes::doubtful_file) warnings_.push_back(doubt);
    }
    for (Member& member : members) {
      std::vector<Finding> missing = missing_file_findings(assemblies, member.model, member.parts);
      jobs_.push_back({{member.model}, std::move(member.parts), std::move(missing)});
    }
  }

  void warn_of_what_is_left_out(const std::vector<Member>& members) {
    std::set<std::string> attached;
    for (const Attachment& each : attachments_) attached.insert(to_lower(each.name));
    std::set<std::string> parts;
    std::set<std::string> others;
    for (const Member& member : members) {
      const bool is_top = &member == &members.back();
      if (!is_top) parts.insert(member.model.label());
      if (!is_top && !options_.with_parts) continue;
      for (const structure::FileLink& link :
           unbound_links(repository_, member.model, member.parts)) {
        if (attached.contains(to_lower(file_name_of(link)))) continue;
        (has_model_extension(link.file) && !options_.with_parts ? parts : others).insert(link.file);
      }
    }
    if (!options_.with_parts && !parts.empty()) {
      warnings_.push_back(
          left_out_warning(fmt::format("without the parts option, the seal leaves out {}",
                                       counted(parts.size(), "file")),
                           parts));
    }
    if (!others.empty())
      warnings_.push_back(
          left_out_warning("without the attachments option, the seal leaves out", others));
  }

  void validate(Job& job) {
    const StoredModel& model = job.result.model;
    if (store::is_sealed(repository_, model)) return;
    Report& report = job.result.report;
    report = rules::validate(
        store::load_population(repository_, model, express::Depth::everything, progress_),
        model.name,
        {.max_steps = options_.max_steps, .measures = true, .severities = options_.severities},
        progress_, [&](const mapping::Population& top) {
          return measure::subject_in(repository_, model, top, progress_,
                                     options_.with_parts ? &job.parts : nullptr);
        });
    report.findings.insert(report.findings.end(), job.missing_files.begin(),
                           job.missing_files.end());
  }

  /// Stores the validation, and finds out whether the waivers cover it.
  void judge(Job& job) {
    SealResult& result = job.result;
    require_intact(repository_, repository_.require_unchanged(result.model), "sealed", progress_);
    result.seal = load_seal(repository_, result.model);
    result.was_sealed_before = result.seal.has_value();
    if (result.seal) {
      seals_[result.model.sha256] = result.seal->sha256;
      return;
    }
    rules::store_report(repository_, result.model, result.report);
    result.model.is_sound = result.report.is_sound();
    result.match =
        match_waivers(options_.waivers, findings_to_seal(result.report), options_.acceptance);
  }

  /// A user who asks for more than the seal has must not be told that all is well.
  void require_nothing_to_add(const StoredModel& model, const Seal& seal) const {
    const auto refusal = [&](const std::string& lack) {
      return Error(Failure::refused, codes::sealed,
                   fmt::format("{} was sealed without {}, and a seal cannot be changed",
                               model.label(), lack),
                   {repository_.path()});
    };
    if (options_.with_parts && has_parts_ && !seal.parts_sha256) throw refusal("its parts");
    for (const Attachment& each : attachments_) {
      if (std::ranges::count(seal.attachments, each) == 0) throw refusal("this " + each.name);
    }
  }

  void make_seal(Job& job) {
    SealResult& result = job.result;
    const StoredModel& model = result.model;
    const Report& report = result.report;
    const std::vector<Finding> findings = findings_to_seal(report);
    if (findings != report.findings) store::replace_findings(repository_, model, {findings, true});
    Seal seal{.sealed_at = store::utc_now(repository_.database()),
              .program = store::program_label(),
              .original_sha256 = model.sha256,
              .schema_name = report.schema,
              .schema_sha256 = report.schema_sha256,
              .schema_is_core = report.rests_on_core ? 1U : 0U,
              .instances = report.instances,
              .unknown_instances = report.unknown_instances,
              .evaluations = report.evaluations,
              .unknown_outcomes = report.unknown,
              .tables_sha256 = tables_sha256(repository_, model, progress_),
              .findings_sha256 = sha256(store::findings_text({findings, true})),
              .waivers_sha256 = sha256(waivers_text(result.match.applied)),
              .waivers = result.match.applied,
              .sound = report.is_sound() ? 1U : 0U,
              .measures_sha256 = sha256(store::load_measures(repository_, model))};
    if (options_.with_parts) {
      seal.parts = job.parts;
      for (BoundPart& part : seal.parts) part.seal_sha256 = seals_[part.original_sha256];
      seal.parts_sha256 = sha256(store::bound_parts_text(seal.parts));
    }
    if (&job == &jobs_.back()) attach_to(seal);
    seal.sha256 = sha256(seal_text(seal));
    store_seal(repository_, model, seal);
    store::append_log(
        repository_, store::Action::seal, model,
        fmt::format("under {}, with {} for {}{}", seal.schema_name,
                    counted(seal.waivers.size(), "waiver"), counted(findings.size(), "finding"),
                    own_ranking_text(options_.severities)),
        store::facts_of(repository_, model, store::FactScope::verdict));
    seals_[model.sha256] = seal.sha256;
    result.model.status = Status::sealed;
    result.seal = std::move(seal);
  }

  void attach_to(Seal& seal) {
    if (attachments_.empty()) return;
    for (std::size_t i = 0; i < attachments_.size(); ++i)
      store_attachment(repository_, attachments_[i], Input::from_file(options_.attachments[i]));
    seal.attachments = attachments_;
    seal.attachments_sha256 = sha256(attachments_text(attachments_));
  }

  store::Connection& repository_;
  const SealOptions& options_;
  const Progress& progress_;
  std::vector<Attachment> attachments_;
  std::optional<SigningKey> key_;
  std::vector<Job> jobs_;  ///< The top comes last.
  bool has_parts_ = false;
  std::map<std::string, std::string> seals_;  ///< Their hashes, by those of the originals.
  std::vector<Diagnostic> warnings_;
};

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
  return Sealer(repository, options, progress).seal(model);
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
