#include "archive/bag/restore.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "archive/bag/bag.hpp"
#include "archive/repair/rebuild.hpp"
#include "archive/seal/attachments.hpp"
#include "archive/seal/canonical.hpp"
#include "archive/signature/signatures.hpp"
#include "archive/verify/verify.hpp"
#include "base/digest.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"
#include "store/writing/import.hpp"

namespace stepdb::archive {
namespace {

StoredModel add_bagged(store::Connection& repository, const BaggedModel& bagged,
                       const Progress& progress) {
  const StoredModel& record = bagged.model;
  const std::int64_t id =
      store::add_model(repository, bagged.reading, record.name, record.sha256, progress).model.id;
  SQLite::Database& database = repository.database();
  store::prepare(database, "UPDATE step_model SET source_name = ?, imported_at = ? WHERE id = ?",
                 record.source_name, record.imported_at, id)
      .exec();
  store::prepare(database, "UPDATE OR IGNORE step_model SET version = ? WHERE id = ?",
                 record.version, id)
      .exec();
  return repository.model_with_hash(record.sha256).value();
}

void replace_by_bagged(store::Connection& repository, StoredModel& model, const BaggedModel& bagged,
                       const Progress& progress) {
  const std::int64_t old_schema = model.schema_id;
  model.encoding = bagged.reading.survey.encoding;
  store::prepare(repository.database(), "UPDATE step_model SET encoding = ? WHERE id = ?",
                 model.encoding, model.id)
      .exec();
  rebuild_model(repository, model, bagged.reading, progress);
  replace_original(repository, model, bagged.reading.input);
  bagged.reading.input.require_unchanged();
  store::drop_schema_if_unused(repository, old_schema);
}

std::vector<Signature> merged_signatures(std::vector<Signature> first,
                                         const std::vector<Signature>& second) {
  for (const Signature& each : second) {
    if (std::ranges::count(first, each.cms, &Signature::cms) == 0) first.push_back(each);
  }
  return first;
}

/// The bag's log and signatures join those of the repository that are still good.
void restore_history(store::Connection& repository, const StoredModel& model,
                     const BaggedModel& bagged) {
  std::string earlier = store::load_earlier_log(repository, model);
  if (sha256(earlier) != store::logged_facts(repository, model.id)["earlier_log"]) earlier.clear();
  store::prepare(
      repository.database(),
      "INSERT INTO step_earlier_log VALUES (?1, ?2) ON CONFLICT (model) DO UPDATE SET lines = ?2",
      model.id, store::merged_log_lines(earlier, bagged.log))
      .exec();
  std::vector<Signature> kept = load_signatures(repository, model);
  std::erase_if(kept, [&](const Signature& each) {
    return !check_signature(each, repository, model).verdict.flaw.empty();
  });
  replace_signatures(repository, model, merged_signatures(kept, bagged.signatures));
}

RestoreResult::How what_to_do(store::Connection& repository, const StoredModel& known,
                              const BaggedModel& bagged, const Progress& progress) {
  const std::vector<Damage> damages = verify_model(repository, known, progress);
  if (has_damage(damages, DamageKind::log)) {
    throw Error(Failure::refused, codes::damaged,
                fmt::format("the log of {} is damaged; restore the bag into a new repository",
                            known.label()),
                {repository.path()});
  }
  const std::string known_seal = store::logged_facts(repository, known.id)["seal"];
  const std::string bagged_seal = bagged.seal ? bagged.seal->sha256 : "";
  const std::vector<Signature> signatures = load_signatures(repository, known);
  if (damages.empty() && (bagged_seal.empty() || bagged_seal == known_seal) &&
      merged_signatures(signatures, bagged.signatures).size() == signatures.size()) {
    return RestoreResult::How::unchanged;
  }
  if (!known_seal.empty() && known_seal != bagged_seal) {
    throw Error(Failure::refused, codes::sealed,
                fmt::format("{} has the same original under a seal that the bag does not have",
                            known.label()),
                {repository.path()});
  }
  if (has_damage(damages, DamageKind::record)) rebuild_record(repository, known.id);
  return RestoreResult::How::replaced;
}

RestoreResult restore_model(store::Connection& repository, const ProductBag& bag,
                            const BaggedModel& bagged, const Progress& progress) {
  RestoreResult restored;
  StoredModel& model = restored.model;
  if (const auto known = repository.model_with_hash(bagged.model.sha256)) {
    restored.how = what_to_do(repository, *known, bagged, progress);
    model = repository.model_with_hash(known->sha256).value();
    if (restored.how == RestoreResult::How::unchanged) return restored;
  }
  if (restored.how == RestoreResult::How::added) {
    model = add_bagged(repository, bagged, progress);
  } else {
    replace_by_bagged(repository, model, bagged, progress);
  }

  model.status = bagged.model.status;
  store::set_status(repository, model, model.status);
  model.is_sound = bagged.model.is_sound;
  store::set_soundness(repository, model.id, model.is_sound);
  store::replace_findings(repository, model, bagged.findings);
  store::replace_measures(repository, model, bagged.measures);
  if (store::load_measures(repository, model) != bagged.measures) {
    throw Error(Failure::refused, codes::bad_bag,
                fmt::format("the bag is refused: the {} of {} is not in canonical form",
                            bag_file::measures, bagged.model.label()));
  }
  if (bagged.seal) {
    if (tables_sha256(repository, model, progress) != bagged.seal->tables_sha256) {
      throw Error(Failure::refused, codes::bad_bag,
                  "the bag is refused: its original does not give the tables that were sealed");
    }
    store_seal(repository, model, *bagged.seal);
    for (std::size_t i = 0; i < bagged.attachment_files.size(); ++i)
      store_attachment(repository, bagged.seal->attachments[i],
                       bag.open(bagged.attachment_files[i]));
  }
  restore_history(repository, model, bagged);
  // The entry below would vouch for it.
  if (restored.how == RestoreResult::How::replaced) drop_changed_folder(repository, model);
  store::append_log(
      repository, store::Action::restore, model,
      fmt::format("from a bag of {}, {}", bagged.model.label(), name_of(model.status)),
      store::facts_of(repository, model, store::FactScope::all));
  return restored;
}

}  // namespace

RestoreResult restore(store::Connection& repository, ProductBag& bag, const Progress& progress) {
  store::Transaction transaction(repository);
  // The deepest first, since a model whose parts are missing counts as damaged.
  const std::vector<std::string>& folders = bag.top().part_folders;
  std::vector<RestoreResult> parts;
  parts.reserve(folders.size());
  for (auto folder = folders.rbegin(); folder != folders.rend(); ++folder)
    parts.push_back(restore_model(repository, bag, bag.model_in(*folder), progress));
  RestoreResult restored = restore_model(repository, bag, bag.top(), progress);
  restored.parts = std::move(parts);
  transaction.commit();
  return restored;
}

}  // namespace stepdb::archive
