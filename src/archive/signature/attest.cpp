#include "archive/signature/attest.hpp"

#include <array>
#include <map>
#include <set>

#include "archive/signature/signatures.hpp"
#include "archive/verify/damage.hpp"
#include "store/guards.hpp"
#include "store/ledger/bound_parts.hpp"

namespace stepdb::archive {
namespace {

using State = Attestation::State;

Attestation attestation_of(const SignatureCheck& check, const StoredModel& model) {
  const CmsVerdict& verdict = check.verdict;
  Attestation attestation{.state = State::trusted,
                          .signer = verdict.signer,
                          .fingerprint = verdict.fingerprint,
                          .signed_at = check.statement.signed_at,
                          .log_entry = check.covers_this_log
                                           ? static_cast<std::int64_t>(check.statement.log_entry)
                                           : 0};
  if (!verdict.flaw.empty()) {
    attestation.state = State::broken;
    attestation.remark = verdict.flaw;
  } else if (!verdict.distrust.empty()) {
    attestation.state = State::untrusted;
    attestation.remark = verdict.distrust;
  } else if (check.statement.model != model.name) {
    attestation.remark = "it was signed under the name '" + check.statement.model + "'";
  }
  return attestation;
}

/// The originals whose seals follow from a model's, by a chain of hashes.
std::set<std::string> vouched_for_by(store::Connection& repository, const StoredModel& model) {
  std::set<std::string> originals = {model.sha256};
  for (std::vector<StoredModel> open = {model}; !open.empty();) {
    const auto parts = store::load_bound_parts(repository, open.back());
    open.pop_back();
    for (const BoundPart& part : parts.value_or(std::vector<BoundPart>())) {
      if (part.seal_sha256.empty() || !originals.insert(part.original_sha256).second) continue;
      if (const auto found = repository.model_with_hash(part.original_sha256))
        open.push_back(*found);
    }
  }
  return originals;
}

}  // namespace

std::vector<Attestation> attest(store::Connection& repository, const Verification& verified,
                                const TrustedCertificates& trusted) {
  std::set<std::string> damaged;
  for (const StoredModel& model : verified.models) {
    for (const Damage& damage : verified.damages) {
      if (damage.model_id == model.id && damage.kind != DamageKind::signature)
        damaged.insert(model.sha256);
    }
  }
  const bool is_log_whole = !has_damage(verified.damages, DamageKind::log);

  std::map<std::string, std::vector<Attestation>> by_original;
  for (const StoredModel& model : verified.models) {
    const std::vector<Signature> signatures = load_signatures(repository, model);
    if (signatures.empty()) continue;
    const std::set<std::string> covered = vouched_for_by(repository, model);
    const bool is_whole = is_log_whole && std::ranges::none_of(covered, [&](const auto& each) {
                            return damaged.contains(each);
                          });
    for (const Signature& signature : signatures) {
      Attestation attestation =
          attestation_of(check_signature(signature, repository, model, &trusted), model);
      if (!is_whole && attestation.state != State::broken) {
        attestation.state = State::broken;
        attestation.remark = "what it covers is damaged";
      }
      for (const std::string& original : covered) {
        attestation.through = original == model.sha256 ? "" : model.label();
        by_original[original].push_back(attestation);
      }
    }
  }

  std::vector<Attestation> all;
  for (const StoredModel& model : verified.models) {
    std::vector<Attestation>& own = by_original[model.sha256];
    if (own.empty())
      own.push_back(
          {.state = store::is_sealed(repository, model) ? State::unsigned_ : State::not_sealed});
    for (Attestation& each : own) {
      each.model_id = model.id;
      each.model = model.label();
      all.push_back(std::move(each));
    }
  }
  return all;
}

}  // namespace stepdb::archive

namespace stepdb {

std::string_view name_of(Attestation::State state) {
  constexpr std::array<std::string_view, 5> names = {"trusted", "untrusted", "broken", "unsigned",
                                                     "not_sealed"};
  return names.at(static_cast<std::size_t>(state));
}

}  // namespace stepdb
